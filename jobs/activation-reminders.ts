import { previewReminders, queueReminders } from '../src/app/activity/reminders.js'
import { defineJob } from '../src/index.js'

export const activationRemindersJob = defineJob({
  name: 'activationReminders',
  description:
    'Reminds invited members who never activated their account, every 120 days from sign-up.',
  schedule: '0 9 * * *',
  models: ['User'],
  run: queueReminders,
  preview: previewReminders,
})
