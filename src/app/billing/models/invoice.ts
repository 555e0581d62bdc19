import { defineModel, flag, sql, type Scope, type Sql } from '../../../index.js'
import { creditNote } from '../actions/credit-note.js'
import { payInvoice } from '../actions/payment.js'
import { invoiceMails } from './invoice-mails.js'
import { settlement } from './settlement.js'

type Row = Scope<'total' | 'credited' | 'balance' | 'dueOn'>

export const MONEY = { currency: 'currency' } as const
export const READ_ONLY = { create: false, edit: false, delete: false }

export const invoice = defineModel('Invoice', {
  title: 'number',
  list: ['number', 'user', 'periodStart', 'periodEnd', 'dueOn', 'total', 'balance', 'status'],
  sort: { by: 'id', direction: 'desc' },
  count: sql`SELECT sum(invoices) FROM "BooksByMonth"`,
  search: ['number', 'memberName', 'user.username', 'user.fullName'],
  allow: READ_ONLY,
  fields: {
    user: { label: 'Member' },
    net: MONEY,
    tax: MONEY,
    total: MONEY,
    credited: MONEY,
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
        { value: 'paid', label: 'Paid', tone: 'good' },
        { value: 'credited', label: 'Credited', tone: 'neutral' },
        { value: 'creditNote', label: 'Credit note', tone: 'neutral' },
      ],
      sql: ({ row, today }) => sql`CASE
        WHEN ${row.balance} > 0 AND ${row.dueOn} < ${today} THEN 'overdue'
        WHEN ${row.balance} > 0 THEN 'unpaid'
        WHEN ${row.total} < 0 THEN 'creditNote'
        WHEN ${row.total} > 0 AND ${row.credited} = ${row.total} THEN 'credited'
        ELSE 'paid' END`,
      order: standing,
      where: hasStatus,
    },
    isPartPaid: flag(
      ({ row }) => sql`${row.balance} > 0 AND ${row.balance} < ${row.total} - ${row.credited}`,
      { label: 'Part paid', tone: 'warning' },
    ),
  },
  header: {
    status: ['status', 'isPartPaid'],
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
      fields: ['credited', 'creditedInvoice', 'creditedFrom'],
      related: ['creditNotes'],
    },
  ],
  actions: { recordPayment: payInvoice, creditNote },
})

export const invoiceLine = defineModel('InvoiceLine', {
  sidebar: false,
  title: 'description',
  list: ['description', 'price', 'days', 'periodDays', 'net', 'taxPercent', 'tax'],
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
      type: 'text',
      sql: ({ row }) => sql`(SELECT i.currency FROM "Invoice" i WHERE i.id = ${row.invoiceId})`,
    },
  },
})

/** An indexed date: the due date while something is left to pay, and else a mark for the status. */
function standing({ row }: Row): Sql {
  return sql`billing_standing(${row.total}, ${row.credited}, ${row.balance}, ${row.dueOn})`
}

function hasStatus(scope: Row, status: string): Sql {
  const ranges: Record<string, Sql> = {
    overdue: sql`< ${scope.today}`,
    unpaid: sql`BETWEEN ${scope.today} AND '9999-12-28'`,
    paid: sql`= '9999-12-29'`,
    credited: sql`= '9999-12-30'`,
    creditNote: sql`= '9999-12-31'`,
  }
  return sql`${standing(scope)} ${ranges[status] ?? sql`IS NULL`}`
}
