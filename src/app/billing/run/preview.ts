import { counted, sql, type Context, type Report } from '../../../index.js'
import { comingCharges } from './forecast.js'

/** What a billing run would issue now. */
export async function previewDueInvoices(context: Context): Promise<Report> {
  const sums = await context.db.query<{ currency: string; count: number; amount: string }>(sql`
    SELECT currency, sum(alike)::int AS count, sum(alike * (net + tax)) AS amount
    FROM (${await comingCharges(context, 0)}) due GROUP BY currency ORDER BY currency`)
  const count = sums.reduce((sum, row) => sum + row.count, 0)
  if (count === 0)
    return { summary: 'Nothing is due. No invoice will be issued.', counts: { invoices: 0 } }
  return {
    summary: `${counted(count, 'invoice')} will be issued.`,
    counts: { invoices: count },
    table: {
      columns: ['Currency', 'Invoices', 'Total'],
      rows: sums.map(({ currency, count, amount }) => [currency, count, { amount, currency }]),
    },
  }
}
