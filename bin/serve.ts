import type { Command } from 'commander'
import { readSettings } from '../src/read-settings.js'

export function register(program: Command): void {
  program
    .command('serve')
    .description('run the admin and the scheduler')
    .action(async () => {
      const { runServer } = await import('./run-server.js')
      await runServer(readSettings())
    })
}
