import { hasUrgentMail, previewDueMail, sendDueMail } from '../src/mail/send-due.js'
import { defineJob } from '../src/schema/declarations/define-job.js'

export const mailJob = defineJob({
  name: 'mail',
  description: 'Sends the messages that wait in the outbox.',
  schedule: '* * * * *',
  run: sendDueMail,
  wakesWhen: hasUrgentMail,
  preview: previewDueMail,
})
