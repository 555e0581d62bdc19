import { defineModel, sql, type Choice } from '../../../index.js'
import { checkCurrency } from '../books/money.js'
import { priceOn } from '../books/prices.js'

const MONTHS: Choice[] = [
  { value: '1', label: 'January' },
  { value: '2', label: 'February' },
  { value: '3', label: 'March' },
  { value: '4', label: 'April' },
  { value: '5', label: 'May' },
  { value: '6', label: 'June' },
  { value: '7', label: 'July' },
  { value: '8', label: 'August' },
  { value: '9', label: 'September' },
  { value: '10', label: 'October' },
  { value: '11', label: 'November' },
  { value: '12', label: 'December' },
]

export const plan = defineModel('Plan', {
  title: 'name',
  list: ['name', 'presentPrice', 'billed', 'trialDays', 'taxPercent'],
  sort: { by: 'name' },
  search: ['name'],
  fields: {
    price: { currency: 'currency' },
    interval: { label: 'Unit of time', initial: 'MONTH' },
    intervalCount: {
      label: 'Length of a period',
      help: 'In that unit: 3 with Month bills quarterly.',
    },
    taxPercent: { label: 'Tax (%)' },
    taxIncluded: { label: 'The price includes tax' },
    joiningFee: { currency: 'currency' },
    renewalMonth: { choices: MONTHS },
    firstPeriod: {
      label: 'First, short period',
      choices: [
        { value: 'PRORATED', label: 'Charged by the day' },
        { value: 'FULL', label: 'Charged in full' },
        { value: 'FREE', label: 'Free' },
      ],
    },
    prices: { label: 'Price changes' },
  },
  header: { figures: ['presentPrice', 'billed'] },
  fieldsets: [
    {
      fields: ['name', 'price', 'currency', 'interval', 'intervalCount', 'joiningFee', 'trialDays'],
    },
    { label: 'Season', fields: ['renewalMonth', 'renewalDay', 'firstPeriod'] },
    { label: 'Tax', fields: ['taxPercent', 'taxIncluded'], related: ['prices', 'memberships'] },
  ],
  computed: {
    presentPrice: {
      type: 'decimal',
      label: 'Price today',
      currency: 'currency',
      sql: ({ row, today }) => priceOn(today, row),
    },
    billed: {
      type: 'text',
      sql: ({ row }) => sql`'Every ' || CASE
        WHEN ${row.intervalCount} = 1 THEN lower(${row.interval}::text COLLATE "C")
        ELSE ${row.intervalCount} || ' ' || lower(${row.interval}::text COLLATE "C") || 's' END`,
    },
  },
  async warn({ db, today, before, changes }) {
    if (!before || !('price' in changes)) return []
    const replaced = await db.query(
      sql`SELECT FROM "PlanPrice" WHERE "planId" = ${before.id} AND "startsOn" <= ${today} LIMIT 1`,
    )
    return replaced.length > 0
      ? ['A price change has replaced this price. To charge another, add a price change.']
      : []
  },
  beforeSave({ changes }) {
    if (typeof changes.currency === 'string') checkCurrency(changes.currency)
  },
})
