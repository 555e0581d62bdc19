import {
  counted,
  definePanel,
  listedRows,
  sql,
  type Context,
  type Link,
  type Money,
  type Sql,
} from '../../../index.js'
import { priceOn } from '../books/prices.js'

interface Revenue extends Money {
  /** Null for a currency's total. */
  planId: string | null
  plan: string
  count: number
}

const MOST_PLANS = 8
const PLAN = { id: sql`p.id`, price: sql`p.price` }

export const recurringRevenue = definePanel({
  name: 'recurringRevenue',
  label: 'Monthly recurring revenue',
  models: ['Membership', 'Plan', 'PlanPrice', 'Discount'],
  async load(context) {
    const rows = await context.db.query<Revenue>(sql`
      SELECT id::text AS "planId", name AS plan, currency, sum(count)::int AS count, sum(amount) AS amount
      FROM (
        SELECT p.id, p.name, p.currency, count, billing_prorate((dated.price * count - off.amount) * 100,
          CASE WHEN p."interval" IN ('DAY', 'WEEK') THEN 365 ELSE 1 END,
          p."intervalCount" * CASE p."interval" WHEN 'MONTH' THEN 1 WHEN 'WEEK' THEN 7 * 12 ELSE 12 END
            * (100 + CASE WHEN p."taxIncluded" THEN p."taxPercent" ELSE 0 END),
          p.currency) AS amount
        FROM (SELECT "planId", count(*) FROM ${listedRows(context, active())} m GROUP BY 1) used
        JOIN "Plan" p ON p.id = used."planId"
        CROSS JOIN LATERAL (SELECT ${priceOn(context.today, PLAN)} AS price) dated
        CROSS JOIN LATERAL (${discountsToday(context)}) off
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
      note: `Before tax, after discounts, without trials and pauses. ${plans.length > MOST_PLANS ? cut : ''}`.trim(),
    }
  },
})

/** What the discounts in force take off one period of the plan `p`, for all its active members. */
function discountsToday(context: Context): Sql {
  const { today } = context
  return sql`
    SELECT coalesce(sum(least(off.amount, dated.price)), 0) AS amount
    FROM "Membership" m, LATERAL (
      SELECT sum(coalesce(amount, dated.price * percent * 0.01)) AS amount
      FROM billing_discounts(m, p, ${today}, m."endsOn"), jsonb_to_recordset(discounts)
        d (percent numeric, amount numeric, since date, until date)
      WHERE (${today} < since OR ${today} >= until) IS NOT TRUE
    ) off
    WHERE m."planId" = p.id AND off.amount > 0 AND m.id IN (
      SELECT id FROM ${listedRows(context, active())} listed WHERE id IN (SELECT "membershipId" FROM "Discount"))`
}

function active(filters: Link['filters'] = {}): Link {
  return { model: 'Membership', filters: { status: 'active', ...filters } }
}
