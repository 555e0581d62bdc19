import { defineModel } from '../../../index.js'

export const household = defineModel('User', {
  fields: {
    payer: { label: 'Paid for by' },
    paysFor: { label: 'Pays for' },
  },
  fieldsets: [{ label: 'Family', fields: ['payer'], related: ['paysFor'] }],
})
