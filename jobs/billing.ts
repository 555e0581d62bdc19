import { previewDueInvoices } from '../src/app/billing/run/preview.js'
import { issueDueInvoices } from '../src/app/billing/run/run.js'
import { defineJob } from '../src/index.js'

export const billingJob = defineJob({
  name: 'billing',
  description: 'Issues an invoice for every membership period that has begun.',
  schedule: '*/15 * * * *',
  run: issueDueInvoices,
  preview: previewDueInvoices,
})
