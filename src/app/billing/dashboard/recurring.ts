import { counted, definePanel, listedRows, sql, type Link, type Money } from '../../../index.js'

interface Revenue extends Money {
  /** Null for a currency's total. */
  planId: string | null
  plan: string
  count: number
}

const MOST_PLANS = 8

export const recurringRevenue = definePanel({
  name: 'recurringRevenue',
  label: 'Monthly recurring revenue',
  models: ['Membership', 'Plan'],
  async load(context) {
    const rows = await context.db.query<Revenue>(sql`
      SELECT id::text AS "planId", name AS plan, currency, sum(count)::int AS count, sum(amount) AS amount
      FROM (
        SELECT p.id, p.name, p.currency, count, billing_prorate(p.price * count,
          CASE WHEN p."interval" IN ('DAY', 'WEEK') THEN 365 ELSE 1 END,
          p."intervalCount" * CASE p."interval" WHEN 'MONTH' THEN 1 WHEN 'WEEK' THEN 7 * 12 ELSE 12 END,
          p.currency) AS amount
        FROM (SELECT "planId", count(*) FROM ${listedRows(context, active())} m GROUP BY 1) used
        JOIN "Plan" p ON p.id = used."planId"
      ) plan
      GROUP BY currency, ROLLUP ((id, name)) ORDER BY count DESC, currency, name`)
    if (rows.length === 0) return undefined
    const totals = rows.filter(({ planId }) => planId === null)
    const plans = rows.filter(({ planId }) => planId !== null)
    const cut = `The table shows the ${MOST_PLANS} of ${plans.length} plans with the most members.`
    return {
      figures: totals.map(({ amount, currency, count }) => ({
        label: currency,
        value: { amount, currency },
        detail: counted(count, 'active membership'),
        link: active({ 'plan.currency~~is': currency }),
      })),
      table: {
        columns: ['Plan', 'Active', 'A month'],
        rows: plans.slice(0, MOST_PLANS).map(({ planId, plan, count, ...value }) => {
          return [plan, count, { value, link: active({ plan: String(planId) }) }]
        }),
      },
      note: `Before tax, without trials and pauses. ${plans.length > MOST_PLANS ? cut : ''}`.trim(),
    }
  },
})

function active(filters: Link['filters'] = {}): Link {
  return { model: 'Membership', filters: { status: 'active', ...filters } }
}
