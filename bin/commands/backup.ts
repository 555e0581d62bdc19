import type { Command } from 'commander'

export function register(program: Command): void {
  program
    .command('backup <file>')
    .description('write the whole database to one file, while it is in use')
    .action(async (file: string) => (await import('../work/backup-commands.js')).writeBackup(file))
  program
    .command('restore <file>')
    .description('load a backup into an empty database')
    .action(async (file: string) =>
      (await import('../work/backup-commands.js')).restoreBackup(file),
    )
}
