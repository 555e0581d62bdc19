import { previewDueReminders, queueDueReminders } from '../src/app/billing/mail/queue-reminders.js'
import { defineJob } from '../src/index.js'

export const remindersJob = defineJob({
  name: 'reminders',
  description: 'Reminds members of overdue invoices, on the days that the organisation has set.',
  schedule: '0 9 * * *',
  run: queueDueReminders,
  preview: previewDueReminders,
})
