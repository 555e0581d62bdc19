import { defineModel } from '../../../index.js'

export const organisation = defineModel('Organisation', {
  title: 'name',
  single: true,
  allow: { create: false, delete: false },
  fields: {
    id: { hidden: true },
    address: { widget: 'textarea' },
    email: { widget: 'email' },
    paymentInstructions: { widget: 'textarea' },
  },
})
