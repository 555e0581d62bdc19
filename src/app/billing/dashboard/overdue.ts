import { counted, definePanel, sql, type Link, type Money } from '../../../index.js'

interface Owed extends Money {
  /** An index into `AGES`, or null for a currency's total. */
  age: number | null
  count: number
}

const AGES: { from: number; to?: number }[] = [
  { from: 1, to: 30 },
  { from: 31, to: 60 },
  { from: 61, to: 90 },
  { from: 91 },
]

export const overdue = definePanel({
  name: 'overdue',
  models: ['Invoice'],
  async load({ db, today }) {
    const rows = await db.query<Owed>(sql`
      SELECT currency, age, sum(count)::int AS count, sum(amount) AS amount
      FROM (
        SELECT currency, invoices AS count, balance AS amount,
          width_bucket(${today} - "dueOn", ${AGES.map(({ from }) => from)}::int[]) - 1 AS age
        FROM "DebtByDay" WHERE "dueOn" < ${today} AND invoices > 0
      ) day
      GROUP BY currency, ROLLUP (age) ORDER BY count DESC, currency`)
    if (rows.length === 0) {
      const invoices = await db.query(sql`SELECT FROM "Invoice" LIMIT 1`)
      return invoices.length === 0 ? undefined : { note: 'No invoice is overdue.' }
    }
    const totals = rows.filter(({ age }) => age === null)
    return {
      figures: totals.map(({ amount, currency, count }) => ({
        label: currency,
        value: { amount, currency },
        detail: counted(count, 'invoice'),
        link: overdueList({ 'currency~~is': currency }),
        tone: 'bad',
      })),
      table: {
        columns: ['Overdue by', ...totals.map(({ currency }) => currency)],
        hasRowHeadings: true,
        rows: AGES.map(({ from, to }, age) => [
          to ? `${from} to ${to} days` : `Over ${from - 1} days`,
          ...totals.map(({ currency }) => {
            const amount = rows.find((row) => row.age === age && row.currency === currency)?.amount
            const link = overdueList({
              'currency~~is': currency,
              ...(to && { 'dueOn~~from': `today-${to}` }),
              'dueOn~~to': `today-${from}`,
            })
            return amount === undefined ? null : { value: { amount, currency }, link }
          }),
        ]),
      },
      note: 'What is left to pay on invoices past their due date.',
    }
  },
})

function overdueList(filters: Link['filters']): Link {
  return { model: 'Invoice', filters: { status: 'overdue', ...filters } }
}
