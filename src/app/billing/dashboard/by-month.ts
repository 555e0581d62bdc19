import { definePanel, sql, type Chart } from '../../../index.js'

interface Month {
  currency: string
  firstDay: string
  lastDay: string
  invoiced: string
  collected: string
}

const MONTHS = 12

export const invoicedAndCollected = definePanel({
  name: 'invoicedAndCollected',
  models: ['Invoice', 'Payment'],
  isWide: true,
  async load({ db, today }) {
    const thisMonth = sql`date_trunc('month', ${today}::timestamp)`
    const since = sql`(${thisMonth} - make_interval(months => ${MONTHS - 1}))`
    const months = await db.query<Month>(sql`
      SELECT used.currency, month::date AS "firstDay", (month + interval '1 month')::date - 1 AS "lastDay",
        coalesce(invoiced, 0) AS invoiced, coalesce(collected, 0) AS collected
      FROM (
        SELECT currency, sum(invoices + payments) AS entries FROM "BooksByMonth"
        WHERE "firstDay" BETWEEN ${since} AND ${thisMonth} AND invoices + payments > 0 GROUP BY 1
      ) used
      CROSS JOIN generate_series(${since}, ${thisMonth}, '1 month') month
      LEFT JOIN "BooksByMonth" b ON b.currency = used.currency AND b."firstDay" = month
      ORDER BY entries DESC, used.currency, month`)
    if (months.length === 0) return undefined
    const currencies = [...new Set(months.map(({ currency }) => currency))]
    return {
      charts: currencies.map((currency) => ({
        label: currency,
        axis: 'Month',
        series: ['Invoiced', 'Collected'],
        groups: months.filter((month) => month.currency === currency).map(groupOf),
      })),
      note: 'With tax. Invoiced is less credit notes. Collected is less refunds and reversed payments.',
    }
  },
})

function groupOf(month: Month): Chart['groups'][number] {
  const { currency, firstDay, lastDay, invoiced, collected } = month
  const within = (field: string): Record<string, string> => ({
    [`${field}~~from`]: firstDay,
    [`${field}~~to`]: lastDay,
    'currency~~is': currency,
  })
  return {
    name: { month: firstDay.slice(0, 7) },
    bars: [
      {
        value: { amount: invoiced, currency },
        link: { model: 'Invoice', filters: within('issuedOn') },
      },
      {
        value: { amount: collected, currency },
        link: { model: 'Payment', filters: { ...within('paidOn'), 'status~~not': 'reversed' } },
      },
    ],
  }
}
