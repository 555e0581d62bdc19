import type { Command } from 'commander'
import { readSettings } from '../../src/settings/read-settings.js'

export function register(program: Command): void {
  program
    .command('serve')
    .description('run the admin and the scheduler')
    .action(async () => {
      const { runServer } = await import('../../server/run-server.js')
      await runServer(readSettings())
    })
}
