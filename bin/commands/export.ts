import { Option, type Command } from 'commander'
import type { Format } from '../../src/export/export-records.js'
import { modelArgument, pairs } from '../work/file-arguments.js'

interface ExportFlags {
  format: Format
  filter?: [string, string][]
  search?: string
}

export function register(program: Command): void {
  program
    .command('export <model>')
    .description('write the records of a model to standard output')
    .addOption(
      new Option('--format <format>', 'the kind of file')
        .choices(['csv', 'xlsx', 'json'])
        .default('csv'),
    )
    .option('--filter <field=value>', 'only such records, as the list filters them', pairs)
    .option('--search <words>', 'only the records that the search box finds')
    .action(exportModel)
}

async function exportModel(name: string, flags: ExportFlags, command: Command): Promise<void> {
  const { format, filter = [], search: q } = flags
  if (format === 'xlsx' && process.stdout.isTTY) {
    command.error('A workbook is not text. Send it to a file, as in "> records.xlsx".')
  }
  const { withDuebook } = await import('../../server/with-duebook.js')
  const { exportRecords, isReaderGone } = await import('../../src/export/export-records.js')
  const filters = Object.fromEntries(
    filter.map(([key]) => [
      key,
      filter.filter(([other]) => other === key).map(([, value]) => value),
    ]),
  )
  await withDuebook(async (context) => {
    const model = modelArgument(context, name, command)
    await exportRecords(context, model, { format, filters, q }, () => process.stdout).catch(
      (error: unknown) => {
        if (!isReaderGone(error)) throw error
      },
    )
  })
}
