import type { Command } from 'commander'
import { withDuebook } from '../../server/with-duebook.js'

export function register(program: Command): void {
  program
    .command('migrate')
    .description('apply pending migrations')
    .action(() =>
      withDuebook(async (_context, { migrated }) => {
        for (const name of migrated) console.log(`Applied ${name}`)
        console.log('The database is up to date.')
      }),
    )
}
