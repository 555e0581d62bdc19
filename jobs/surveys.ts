import { openDueRuns, previewDueRuns } from '../src/app/surveys/open-runs.js'
import { defineJob } from '../src/index.js'

export const surveysJob = defineJob({
  name: 'surveys',
  description: 'Opens a run for each member whose survey is due, and mails them its link.',
  schedule: '0 * * * *',
  run: openDueRuns,
  preview: previewDueRuns,
})
