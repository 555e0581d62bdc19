import { defineModel } from '../../../index.js'
import { LANGUAGES } from '../../speech/speech.js'

export const organisation = defineModel('Organisation', {
  label: 'Organisation settings',
  pluralLabel: 'Organisation settings',
  title: 'name',
  single: true,
  allow: { create: false, edit: 'admin', delete: false },
  fields: {
    id: { hidden: true },
    language: { choices: LANGUAGES },
    address: { widget: 'textarea' },
    email: { widget: 'email', help: 'Where members can write about an invoice.' },
    paymentInstructions: { widget: 'textarea' },
    paymentTermDays: { label: 'Payment term (days)' },
  },
})
