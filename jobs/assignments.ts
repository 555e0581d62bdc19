import { applyAssignments, previewAssignments } from '../src/saved-filters/apply.js'
import { defineJob } from '../src/schema/declarations/define-job.js'

export const assignmentsJob = defineJob({
  name: 'assignments',
  description: 'Fills in empty fields of the records that match a saved filter with an assignment.',
  schedule: '*/5 * * * *',
  run: applyAssignments,
  preview: previewAssignments,
})
