// Invoices for anything but a membership, to one member or to all that a list shows.
import { counted, currencyDigits, defineModel, Refusal, sql } from '../../../index.js'
import type { ActionContext, InputDeclaration, Outcome, Report, Sql } from '../../../index.js'
import { given, requestKey } from '../actions/inputs.js'
import { lockBooks, mailDocuments, NO_SINGLE_LINE, writeDocuments } from '../books/books.js'
import { householdOf, namingMember } from '../books/household.js'
import { checkCurrency, formatMoney } from '../books/money.js'
import { priceLines, type Item } from './price-lines.js'

type Priced = ReturnType<typeof priceLines> & { currency: string; taxIncluded: boolean }

const BILLION = 999_999_999

const INPUTS: Record<string, InputDeclaration> = {
  lines: {
    type: 'json',
    help: 'A price may be negative, as for a deposit that is set off.',
    rows: {
      description: { type: 'text', maxLength: 500 },
      quantity: { type: 'decimal', initial: '1', min: -BILLION, max: BILLION },
      price: { type: 'decimal', min: -100 * BILLION, max: 100 * BILLION },
      taxPercent: { type: 'decimal', label: 'Tax (%)', initial: '0', min: 0, max: 100 },
    },
  },
  taxIncluded: { type: 'boolean', label: 'The prices include tax', initial: false },
  discountPercent: { type: 'decimal', label: 'Discount (%)', optional: true },
  discountAmount: { type: 'decimal', label: 'Discount (amount)', optional: true },
  currency: {
    type: 'text',
    optional: true,
    maxLength: 3,
    help: 'Leave it empty for the organisation’s.',
  },
  requestKey,
}

const ACTION = {
  label: 'One-off invoice',
  help: 'For anything but a membership, such as a camp or a key deposit.',
  reads: ['User', 'Organisation'],
  writes: ['Invoice', 'InvoiceLine'],
}

export const oneOffInvoices = [
  defineModel('Invoice', {
    actions: {
      createInvoice: {
        ...ACTION,
        on: 'model',
        inputs: { user: { type: 'reference', label: 'Member', target: 'User' }, ...INPUTS },
        preview: (context) => preview(context, member(context.input.user)),
        run: (context) => issue(context, member(context.input.user)),
      },
    },
  }),
  defineModel('User', {
    actions: {
      createInvoice: {
        ...ACTION,
        on: 'record',
        inputs: INPUTS,
        lock: ({ db }) => lockBooks(db),
        preview: (context) => preview(context, member(context.id)),
        previewAll: (context) => preview(context, context.chosen),
        run: (context) => issue(context, member(context.id)),
      },
    },
  }),
]

function member(id: unknown): Sql {
  return sql`(SELECT * FROM "User" WHERE id = ${String(id)})`
}

function noSuchMember(): Refusal {
  return Refusal.ofFields({ user: 'There is no such member.' })
}

async function priced({ db, input }: ActionContext): Promise<Priced> {
  const [own] = await db.query<{ currency: string | null }>(
    sql`SELECT currency FROM "Organisation"`,
  )
  const currency = given(input.currency)?.toUpperCase() ?? own?.currency ?? ''
  checkCurrency(currency)
  const taxIncluded = input.taxIncluded === true
  const sums = priceLines({
    items: JSON.parse(String(input.lines)) as Item[],
    digits: currencyDigits(currency) ?? 2,
    taxIncluded,
    discountPercent: given(input.discountPercent),
    discountAmount: given(input.discountAmount),
  })
  return { ...sums, currency, taxIncluded }
}

async function preview(context: ActionContext, members: Sql): Promise<Report> {
  const { lines, total, currency } = await priced(context)
  const [all] = await context.db.query<{ count: number; amount: string }>(
    sql`SELECT count(*)::int, count(*) * ${total}::numeric AS amount FROM ${members} u`,
  )
  if (!all?.count) throw noSuchMember()
  const [each, sum] = [total, all.amount].map((amount) => formatMoney({ amount, currency }))
  return {
    summary:
      all.count === 1
        ? `This will issue an invoice for ${sum}.`
        : `This will issue ${counted(all.count, 'invoice')} of ${each} each, ${sum} in all.`,
    table: {
      columns: ['For', 'Tax (%)', 'Net', 'Tax'],
      rows: lines.map(({ description = '', taxPercent, net, tax }) => [
        description,
        Number(taxPercent),
        { amount: net, currency },
        { amount: tax, currency },
      ]),
    },
  }
}

async function issue(context: ActionContext, members: Sql): Promise<Outcome> {
  const { db, input } = context
  const key = given(input.requestKey)
  const { lines, net, tax, total, currency, taxIncluded } = await priced(context)
  await lockBooks(db)
  const earlier = await db.query(sql`SELECT FROM "Invoice" WHERE "requestKey" = ${key ?? null}`)
  if (earlier.length > 0) return 'This invoice has already been issued.'
  const issued = await writeDocuments(
    context,
    sql`SELECT NULL::int AS "membershipId", coalesce(household."payerId", member.id) AS "userId", NULL::date AS "periodStart",
      NULL::date AS "periodEnd", ${NO_SINGLE_LINE}, ${currency}::text AS currency, ${net}::numeric AS net,
      ${tax}::numeric AS tax, ${taxIncluded}::boolean AS "taxIncluded",
      ${namingMember(sql`${JSON.stringify(lines)}::jsonb`)} AS lines
    FROM ${members} member ${householdOf(sql`member.id`)}`,
    { requestKey: key },
  )
  await mailDocuments(context, issued)
  const [invoice] = await db.query<{ id: string; number: string }>(
    sql`SELECT id::text, number FROM "Invoice" i WHERE ${issued.where}`,
  )
  if (!invoice) throw noSuchMember()
  return {
    message: `Issued invoice ${invoice.number} for ${formatMoney({ amount: total, currency })}.`,
    goTo: { model: 'Invoice', id: invoice.id },
  }
}
