import { counted, definePanel, sql, type Money } from '../../../index.js'

const MOST_ROWS = 5

export const unpaid = definePanel({
  name: 'unpaid',
  label: 'Still to be paid',
  models: ['Invoice'],
  async load({ db }) {
    const totals = await db.query<Money & { count: number }>(sql`
      SELECT currency, sum(invoices)::int AS count, sum(balance) AS amount
      FROM "DebtByDay" WHERE invoices > 0 GROUP BY currency ORDER BY count DESC, currency`)
    if (totals.length === 0) {
      const invoices = await db.query(sql`SELECT FROM "Invoice" LIMIT 1`)
      return invoices.length === 0 ? undefined : { note: 'Every invoice is paid.' }
    }
    const oldest = await db.query<Money & Record<'id' | 'name' | 'dueOn', string>>(sql`
      SELECT id::text, "memberName" AS name, "dueOn", balance AS amount, currency
      FROM "Invoice" WHERE billing_standing(total, credited, balance, "dueOn", "writtenOff") <= '9999-12-27'
      ORDER BY billing_standing(total, credited, balance, "dueOn", "writtenOff"), "Invoice".id LIMIT ${MOST_ROWS}`)
    const count = totals.reduce((sum, total) => sum + total.count, 0)
    return {
      figures: totals.map(({ amount, currency, count }) => ({
        label: currency,
        value: { amount, currency },
        detail: counted(count, 'invoice'),
        link: {
          model: 'Invoice',
          filters: { '1|status': 'unpaid', '1-2|status': 'overdue', 'currency~~is': currency },
        },
      })),
      table: {
        columns: ['Member', 'Due on', 'Left to pay'],
        rows: oldest.map(({ id, name, dueOn, amount, currency }) => [
          { value: name, link: { model: 'Invoice', id } },
          { date: dueOn },
          { amount, currency },
        ]),
      },
      note: count > MOST_ROWS ? `The table shows the first ${MOST_ROWS}.` : undefined,
    }
  },
})
