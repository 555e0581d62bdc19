import { join } from 'node:path'
import type { Command } from 'commander'
import type { Preparation } from '../../server/start.js'
import { Refusal } from '../../src/base/refusal.js'
import { sql } from '../../src/database/sql.js'
import { readSettings } from '../../src/settings/read-settings.js'

export function register(program: Command): void {
  program
    .command('demo')
    .description('serve sample data from a data folder of its own')
    .action(async () => {
      const settings = readSettings()
      if (settings.schemaPath !== undefined) {
        throw new Refusal('The demo shows the shipped application: use "serve" with --schema.')
      }
      // Sample data reaches neither a real database nor a real mailbox.
      const apart = { databaseUrl: undefined, smtpUrl: undefined, isMailOff: true, isDemo: true }
      const { runServer } = await import('../../server/run-server.js')
      const dataFolder = join(settings.dataFolder, 'demo')
      const backupsFolder = join(dataFolder, 'backups')
      await runServer({ ...settings, ...apart, dataFolder, backupsFolder }, prepareDemo)
    })
}

const prepareDemo: Preparation = async (context, runner) => {
  // The mark and the data commit together, so a start that was killed loads them again.
  await context.db.transaction(async (db) => {
    const mark = sql`INSERT INTO duebook.demo VALUES (TRUE) ON CONFLICT DO NOTHING`
    if ((await db.execute(mark)) === 0) return
    console.error('Loading the sample data…')
    const { loadSampleData } = await import('../../src/app/sample-data.js')
    await loadSampleData({ ...context, db })
    await runner.setPaused('billing', true)
  })
  if ((await runner.status()).some((job) => job.name === 'billing' && job.isPaused)) {
    console.log(
      'The billing job is paused, so that some billing stays due: click "Run billing now" under Memberships, or resume the job under Jobs.',
    )
  }
}
