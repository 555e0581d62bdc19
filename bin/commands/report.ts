import { pipeline } from 'node:stream/promises'
import type { Command } from 'commander'

export function register(program: Command): void {
  program
    .command('report <name>')
    .description('write a report, such as the journal, to standard output as CSV')
    .requiredOption('--from <date>', 'the first day')
    .requiredOption('--to <date>', 'the last day')
    .action(writeReport)
}

async function writeReport(
  name: string,
  period: { from: string; to: string },
  command: Command,
): Promise<void> {
  const { withDuebook } = await import('../../server/with-duebook.js')
  const { isReaderGone } = await import('../../src/export/export-records.js')
  const { inPeriod, reportCsv } = await import('../../src/reports/read-report.js')
  await withDuebook(async (context) => {
    const offered = context.catalog.reports.filter(({ file }) => file)
    const file = offered.find((report) => report.name === name)?.file
    if (!file) {
      const names = offered.map((report) => report.name).join(', ') || 'none'
      command.error(`There is no report named "${name}" with a file. There are: ${names}.`)
    }
    await inPeriod(context, period, (inside) =>
      pipeline(reportCsv(inside, file), process.stdout, { end: false }),
    ).catch((error: unknown) => {
      if (!isReaderGone(error)) throw error
    })
  })
}
