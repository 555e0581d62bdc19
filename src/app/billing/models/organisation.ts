import { defineModel } from '../../../index.js'

export const organisation = defineModel('Organisation', {
  label: 'Organisation settings',
  pluralLabel: 'Organisation settings',
  title: 'name',
  single: true,
  allow: { create: false, edit: 'admin', delete: false },
  fields: {
    id: { hidden: true },
    address: { widget: 'textarea' },
    email: { widget: 'email', help: 'Where members can write about an invoice.' },
    paymentInstructions: { widget: 'textarea' },
    paymentTermDays: { label: 'Payment term (days)' },
  },
})
