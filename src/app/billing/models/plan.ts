import { defineModel, sql } from '../../../index.js'
import { checkCurrency } from '../books/money.js'

export const plan = defineModel('Plan', {
  title: 'name',
  list: ['name', 'price', 'billed', 'trialDays', 'taxPercent'],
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
  },
  computed: {
    billed: {
      type: 'text',
      sql: ({ row }) => sql`'Every ' || CASE
        WHEN ${row.intervalCount} = 1 THEN lower(${row.interval}::text COLLATE "C")
        ELSE ${row.intervalCount} || ' ' || lower(${row.interval}::text COLLATE "C") || 's' END`,
    },
  },
  beforeSave({ changes }) {
    if (typeof changes.currency === 'string') checkCurrency(changes.currency)
  },
})
