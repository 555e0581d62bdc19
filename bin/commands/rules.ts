import type { Command } from 'commander'
import { withDuebook } from '../../server/with-duebook.js'
import { requirementsOf } from '../../src/rules/requirements.js'
import { unmetRequirements } from '../../src/rules/unmet.js'

export function register(program: Command): void {
  program
    .command('rules')
    .description('work with the rules that the models declare')
    .command('sql')
    .description('print the constraints and indexes that the rules need and the database lacks')
    .option('--all', 'also those that the database has')
    .action(({ all }: { all?: boolean }) =>
      withDuebook(async (context) => {
        const wanted = all ? requirementsOf(context.catalog) : await unmetRequirements(context)
        if (wanted.length === 0) console.error('The database has all that the rules need.')
        for (const { purpose, script } of wanted) console.log(`-- Adds ${purpose}.\n${script}\n`)
      }),
    )
}
