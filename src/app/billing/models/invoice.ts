import { defineModel, flag, sql, type Scope, type Sql } from '../../../index.js'
import { creditNote } from '../actions/credit-note.js'
import { payInvoice } from '../actions/payment.js'
import { reissue } from '../actions/reissue.js'
import { undoWriteOff, writeOff } from '../actions/write-off.js'
import { invoiceMails } from './invoice-mails.js'
import { settlement } from './settlement.js'

type Row = Scope<'total' | 'credited' | 'balance' | 'dueOn' | 'writtenOff'>

export const MONEY = { currency: 'currency' } as const
export const READ_ONLY = { create: false, edit: false, delete: false }

/** For `inBulk`, of a flag that every invoice has. */
export const YES_OR_NO = { values: sql`VALUES (FALSE), (TRUE)`, hasNoStrays: true }

const AMOUNTS = {
  total: sql`total`,
  credited: sql`credited`,
  writtenOff: sql`"writtenOff"`,
  balance: sql`balance`,
}

const CURRENCIES = sql`SELECT DISTINCT currency FROM "BooksByMonth"`

const OF_ITS_INVOICE = {
  type: 'text',
  sql: ({ row }: Scope<'invoiceId'>) =>
    sql`(SELECT i.currency FROM "Invoice" i WHERE i.id = ${row.invoiceId})`,
} as const

export const invoice = defineModel('Invoice', {
  title: 'number',
  list: ['number', 'user', 'periodStart', 'periodEnd', 'dueOn', 'total', 'balance', 'status'],
  sort: { by: 'id', direction: 'desc' },
  count: sql`SELECT sum(invoices) FROM "BooksByMonth"`,
  search: ['number', 'memberName', 'user.username', 'user.fullName'],
  narrowSearch: (word, hasWord) => ({
    // The numbers have an index for longer words, and any of them may end in some digits.
    fields:
      /^.{1,2}$/su.test(word) && /\P{N}/u.test(word) ? ['memberName', 'number'] : ['memberName'],
    by: 'userId',
    // An erased member's name stands on the invoices alone.
    values: sql`SELECT "userId" FROM "BilledName" WHERE text IS NULL OR ${hasWord(sql`text`)}`,
  }),
  allow: READ_ONLY,
  fields: {
    user: { label: 'Member' },
    net: MONEY,
    tax: MONEY,
    total: MONEY,
    credited: MONEY,
    writtenOff: MONEY,
    replacedInvoice: { label: 'Replaces' },
    replacements: { label: 'Replaced by' },
    writeOffs: { label: 'Write-offs' },
    balance: { ...MONEY, label: 'Left to pay' },
    issuerTaxNumber: { label: 'Tax number' },
    periodStart: { label: 'First day' },
    periodEnd: { label: 'Last day', widget: 'lastDay', help: 'The last day covered.' },
    memberAddress: { widget: 'textarea' },
    issuerAddress: { widget: 'textarea' },
    requestKey: { hidden: true },
  },
  computed: {
    status: {
      type: 'enum',
      choices: [
        { value: 'overdue', label: 'Overdue', tone: 'bad' },
        { value: 'unpaid', label: 'Unpaid', tone: 'warning' },
        { value: 'writtenOff', label: 'Written off', tone: 'neutral' },
        { value: 'paid', label: 'Paid', tone: 'good' },
        { value: 'credited', label: 'Credited', tone: 'neutral' },
        { value: 'creditNote', label: 'Credit note', tone: 'neutral' },
      ],
      sql: ({ row, today }) => sql`CASE
        WHEN ${row.balance} > 0 AND ${row.dueOn} < ${today} THEN 'overdue'
        WHEN ${row.balance} > 0 THEN 'unpaid'
        WHEN ${row.writtenOff} > 0 THEN 'writtenOff'
        WHEN ${row.total} < 0 THEN 'creditNote'
        WHEN ${row.total} > 0 AND ${row.credited} = ${row.total} THEN 'credited'
        ELSE 'paid' END`,
      order: standing,
      where: hasStatus,
    },
    isPartPaid: {
      ...flag(({ row }) => isPartPaid(row), { label: 'Part paid', tone: 'warning' }),
      where: ({ row }, value) => sql`${isPartPaid(row)} = ${value}::boolean`,
      inBulk: { ...YES_OR_NO, sql: () => sql`SELECT id, ${isPartPaid(AMOUNTS)} FROM "Invoice"` },
    },
  },
  header: {
    status: ['status', 'isPartPaid', 'isBeingCollected'],
    figures: ['user', 'total', 'balance', 'dueOn'],
    actions: ['recordPayment', 'pdf'],
  },
  fieldsets: [
    {
      label: 'Issued by',
      look: 'address',
      fields: ['issuerName', 'issuerAddress', 'issuerEmail'],
    },
    { label: 'Billed to', look: 'address', fields: ['memberName', 'memberAddress', 'memberEmail'] },
    {
      fields: ['issuedOn', 'periodStart', 'periodEnd', 'issuerTaxNumber', 'nextReminderOn'],
      related: ['lines'],
    },
    { look: 'totals', fields: ['net', 'tax', 'total'] },
    { label: 'Payments and credit', reads: ['Payment'], report: settlement },
    { label: 'Mail', reads: [], report: invoiceMails },
    {
      tab: 'Corrections',
      fields: ['credited', 'writtenOff', 'creditedInvoice', 'creditedFrom', 'replacedInvoice'],
      related: ['creditNotes', 'writeOffs', 'replacements'],
    },
  ],
  actions: { recordPayment: payInvoice, creditNote, reissue, writeOff, undoWriteOff },
})

export const invoiceLine = defineModel('InvoiceLine', {
  sidebar: false,
  title: 'description',
  sort: { by: 'id', direction: 'asc' },
  list: ['description', 'quantity', 'price', 'days', 'periodDays', 'net', 'taxPercent', 'tax'],
  allow: READ_ONLY,
  fields: {
    periodDays: { label: 'Days in the period' },
    price: MONEY,
    net: MONEY,
    tax: MONEY,
    taxPercent: { label: 'Tax (%)' },
  },
  computed: {
    currency: {
      ...OF_ITS_INVOICE,
      inBulk: {
        values: CURRENCIES,
        // A filter is then held against each currency, and not against each invoice.
        sql: () => sql`SELECT l.id, c.currency FROM (${CURRENCIES}) c
          JOIN "Invoice" i USING (currency) JOIN "InvoiceLine" l ON l."invoiceId" = i.id`,
      },
    },
  },
})

export const writeOffEntry = defineModel('WriteOff', {
  label: 'Write-off',
  sidebar: false,
  title: 'reason',
  list: ['invoice', 'bookedOn', 'amount', 'reason'],
  allow: READ_ONLY,
  fields: { amount: MONEY },
  computed: { currency: OF_ITS_INVOICE },
})

/** The index "Invoice_part_paid" has this condition. */
function isPartPaid({ total, credited, writtenOff, balance }: typeof AMOUNTS): Sql {
  return sql`(${balance} > 0 AND ${balance} < ${total} - ${credited} - ${writtenOff})`
}

/** An indexed date: the due date while something is left to pay, and else a mark for the status. */
export function standing({ row }: Row): Sql {
  return sql`billing_standing(${row.total}, ${row.credited}, ${row.balance}, ${row.dueOn}, ${row.writtenOff})`
}

function hasStatus(scope: Row, status: string): Sql {
  const ranges: Record<string, Sql> = {
    overdue: sql`< ${scope.today}`,
    unpaid: sql`BETWEEN ${scope.today} AND '9999-12-27'`,
    writtenOff: sql`= '9999-12-28'`,
    paid: sql`= '9999-12-29'`,
    credited: sql`= '9999-12-30'`,
    creditNote: sql`= '9999-12-31'`,
  }
  return sql`${standing(scope)} ${ranges[status] ?? sql`IS NULL`}`
}
