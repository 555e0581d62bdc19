import { previewDailyBackup, takeDailyBackup } from '../src/backup/daily.js'
import { defineJob } from '../src/schema/declarations/define-job.js'

export const backupJob = defineJob({
  name: 'backup',
  description: 'Saves all data to a file, and keeps those of the last seven days.',
  schedule: '30 3 * * *',
  run: takeDailyBackup,
  preview: previewDailyBackup,
})
