// What settled an invoice. The books keep only the sums.
import { sql, type Cell, type RecordActionContext, type Report, type Sql } from '../../../index.js'
import { formatMoney } from '../books/money.js'

interface Share {
  model: 'Payment' | 'Invoice'
  id: string
  name: string | null
  day: string
  amount: string
  /** It names this invoice. */
  isOwn: boolean
}

export async function settlement(context: RecordActionContext): Promise<Report | undefined> {
  const { db, id, record } = context
  if (record.status === 'creditNote') return undefined
  const currency = String(record.currency)
  const shares = await db.query<Share>(sql`
    WITH ${allocation(context)}, share AS (
      SELECT model, id, name, day, own AS amount, TRUE AS "isOwn" FROM credit WHERE invoice = ${id}::int
      UNION ALL
      SELECT s.model, s.id, s.name, s.day,
        least(s.upto, c.upto) - greatest(s.upto - s.amount, c.upto - c.amount), FALSE
      FROM spare s, claim c WHERE c.invoice = ${id}::int)
    SELECT model, id::text, name, day, sum(amount) AS amount, bool_or("isOwn") AS "isOwn"
    FROM share WHERE amount > 0 GROUP BY model, share.id, name, day ORDER BY day, model, share.id`)
  const row = ({ model, id, name, day, amount, isOwn }: Share): Cell[] => [
    kindOf(model, isOwn),
    { value: { date: day }, link: { model, id } },
    name,
    { amount, currency },
  ]
  return {
    summary: standing(context, shares.length > 0),
    table: {
      columns: ['Settled by', 'Date', 'Reference', 'Amount'],
      rows: shares.map(row),
      hasRowHeadings: true,
    },
  }
}

function kindOf(model: Share['model'], isOwn: boolean): string {
  if (model === 'Payment') return 'Payment'
  return isOwn ? 'Credit note' : 'Credit from another invoice'
}

function standing({ record }: RecordActionContext, hasShares: boolean): string {
  const money = formatMoney({ amount: String(record.balance), currency: String(record.currency) })
  if (record.status === 'writtenOff') {
    const amount = formatMoney({
      amount: String(record.writtenOff),
      currency: String(record.currency),
    })
    return `${amount} was written off.`
  }
  if (Number(record.balance) === 0) return 'Nothing is left to pay.'
  return hasShares ? `Partly settled: ${money} is left to pay.` : 'Nothing has been paid yet.'
}

/**
 * As in `billing_settle`, an invoice takes its own payments and credit notes first. What is `spare`
 * of them goes, oldest first, to each `claim`: the rest that an invoice was reduced by, or a refund.
 */
function allocation({ record }: RecordActionContext): Sql {
  const ofAccount = sql`"userId" = ${String(record.userId)}::int AND currency = ${String(record.currency)}`
  return sql`bill AS (SELECT * FROM "Invoice" WHERE ${ofAccount}),
    paid AS (SELECT * FROM "Payment" WHERE ${ofAccount} AND "reversedOn" IS NULL),
    entry AS (
      SELECT 'Payment' AS model, id, reference::text AS name, "paidOn" AS day, amount, "invoiceId" AS invoice
      FROM paid WHERE amount > 0
      UNION ALL SELECT 'Invoice', id, number, "issuedOn", -total, "creditedInvoiceId" FROM bill WHERE total < 0),
    credit AS (
      SELECT e.*, greatest(0, least(e.amount, coalesce(i.total - i."writtenOff", 0) + e.amount
        - sum(e.amount) OVER (PARTITION BY e.invoice ORDER BY e.day, e.model DESC, e.id))) AS own
      FROM entry e LEFT JOIN bill i ON i.id = e.invoice),
    spare AS (
      SELECT model, id, name, day, amount - own AS amount,
        sum(amount - own) OVER (ORDER BY day, model DESC, id) AS upto
      FROM credit),
    claim AS (
      SELECT invoice, amount, sum(amount) OVER (ORDER BY day, invoice, id) AS upto FROM (
        SELECT id AS invoice, id, "issuedOn" AS day,
          total - balance - "writtenOff" - (SELECT coalesce(sum(own), 0) FROM credit WHERE invoice = i.id) AS amount
        FROM bill i WHERE total > 0
        UNION ALL SELECT NULL, id, "paidOn", -amount FROM paid WHERE amount < 0) taken)`
}
