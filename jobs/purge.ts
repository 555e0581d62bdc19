import { defineJob } from '../src/schema/declarations/define-job.js'
import { previewPurge, purgeDue } from '../src/writing/purge.js'

export const purgeJob = defineJob({
  name: 'purge',
  label: 'Remove old records',
  description: 'Deletes expired and deleted records for good, once their grace time is over.',
  schedule: '*/15 * * * *',
  run: purgeDue,
  preview: previewPurge,
})
