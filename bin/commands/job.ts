import type { Command } from 'commander'
import type { RunFlags } from '../work/job-commands.js'

export function register(program: Command): void {
  const job = program.command('job').description('list the jobs, or run one')
  job
    .command('list')
    .description('show each job with its schedule, next run and last result')
    .option('--json', 'print JSON')
    .action(async (flags: { json?: boolean }) => {
      await (await import('../work/job-commands.js')).listJobs(flags)
    })
  job
    .command('run <name>')
    .description('run a job, and wait until it has ended')
    .option('--as-of <instant>', 'do what was due then, such as 2026-03-01T00:00:00Z')
    .option('--dry-run', 'say what would be done, and change nothing')
    .option('--json', 'print JSON')
    .action(async (name: string, flags: RunFlags, command: Command) => {
      await (await import('../work/job-commands.js')).runJob(name, flags, command)
    })
}
