import { defineModel, sql } from '../../../index.js'

export const planPrice = defineModel('PlanPrice', {
  label: 'Price change',
  title: ['plan', 'startsOn'],
  list: ['plan', 'startsOn', 'price'],
  sort: { by: 'startsOn', direction: 'desc' },
  sidebar: false,
  fields: { startsOn: { label: 'In force from' }, price: { currency: 'currency' } },
  computed: {
    currency: {
      type: 'text',
      sql: ({ row }) => sql`SELECT currency FROM "Plan" WHERE id = ${row.planId}`,
    },
  },
})

export const discount = defineModel('Discount', {
  title: 'name',
  list: ['name', 'membership', 'percent', 'amount', 'periods', 'startsOn'],
  search: ['name'],
  fields: { amount: { currency: 'currency' }, startsOn: { label: 'In force from' } },
  computed: {
    currency: {
      type: 'text',
      sql: ({ row }) => sql`
        SELECT p.currency FROM "Membership" m JOIN "Plan" p ON p.id = m."planId"
        WHERE m.id = ${row.membershipId}`,
    },
  },
})
