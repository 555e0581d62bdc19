import { counted, definePanel, sql, type Link, type Money } from '../../../index.js'
import { forecast } from '../run/forecast.js'

interface Expected extends Money {
  days: number
  count: number
}

const HORIZON = 90
const SPANS = [0, 30, 60, HORIZON]
// The forecast counts from each membership's own today, which may be two dates behind ours.
const ZONE_SPREAD = 2

export const billingForecast = definePanel({
  name: 'forecast',
  label: `Forecast for ${HORIZON} days`,
  models: ['Membership', 'Plan', 'PlanPrice', 'Discount', 'User'],
  async load(context) {
    const coming = JSON.stringify(await forecast(context, HORIZON + ZONE_SPREAD))
    const rows = await context.db.query<Expected>(sql`
      SELECT days, currency, sum(count)::int AS count, sum(total) AS amount
      FROM jsonb_to_recordset(${coming}::jsonb) coming (day date, currency text, count int, total numeric)
      JOIN unnest(${SPANS}::int[]) days ON day <= ${context.today} + days
      GROUP BY days, currency ORDER BY count DESC, currency`)
    const totals = rows.filter(({ days }) => days === HORIZON)
    if (totals.length === 0) return undefined
    return {
      figures: totals.map(({ amount, currency, count }) => ({
        label: currency,
        value: { amount, currency },
        detail: counted(count, 'invoice'),
        link: billedWithin(HORIZON, currency),
      })),
      table: {
        columns: ['To be invoiced', ...totals.map(({ currency }) => currency)],
        hasRowHeadings: true,
        rows: SPANS.map((days) => [
          days === 0 ? 'Now' : `Within ${days} days`,
          ...totals.map(({ currency }) => {
            const amount = rows.find(
              (row) => row.days === days && row.currency === currency,
            )?.amount
            const link = billedWithin(days, currency)
            return amount === undefined ? null : { value: { amount, currency }, link }
          }),
        ]),
      },
      note: 'With tax, discounts and planned prices, if nothing else changes. Each row includes those above it.',
    }
  },
})

function billedWithin(days: number, currency: string): Link {
  const filters = { 'nextInvoiceOn~~to': `today+${days}`, 'plan.currency~~is': currency }
  return { model: 'Membership', filters }
}
