import { previewPurge, purgeDue } from '../src/rules/purge.js'
import { defineJob } from '../src/schema/define-job.js'

export const purgeJob = defineJob({
  name: 'purge',
  description: 'Deletes expired and deleted records for good, once their grace time is over.',
  schedule: '*/15 * * * *',
  run: purgeDue,
  preview: previewPurge,
})
