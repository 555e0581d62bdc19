import { InvalidArgumentError, Option, type Command } from 'commander'
import { pairs } from '../work/file-arguments.js'
import type { ImportFlags } from '../work/import-file.js'

export function register(program: Command): void {
  const list = (text: string): string[] => text.split(',').map((item) => item.trim())
  program
    .command('import <model> <file>')
    .description(
      'create and update records from CSV, TSV, xlsx, xls, ods or JSON; "statement" as the model records a bank statement',
    )
    .option('--key <fields>', 'match rows on these fields, with commas between them', list)
    .option('--dry-run', 'say what would be done, and change nothing')
    .option('--all-or-nothing', 'import no row if one is rejected')
    .option('--bill-from <date>', 'bill the imported members for no day before this one', day)
    .option('--json', 'print JSON')
    .option(
      '--map <column=field>',
      'read a column as this field, or with no field leave it out',
      pairs,
    )
    .addOption(new Option('--dates <order>', 'how to read 03/04/2026').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(['point', 'comma']))
    .option('--encoding <name>', 'the code page of a file that is not Unicode')
    .option('--sheet <name>', 'the sheet of a workbook')
    .option('--rejected <file>', 'write the rejected rows there, to mend and import again')
    .option(
      '--accept <lines>',
      'for a statement: also record these lines, which need checking',
      list,
    )
    .option(
      '--answer <question=choice>',
      'for a statement: answer a question, once for all files of that layout',
      pairs,
    )
    .action(async (name: string, path: string, flags: ImportFlags, command: Command) => {
      await (await import('../work/import-file.js')).importFile(name, path, flags, command)
    })
}

function day(text: string): string {
  const isDay = /^[12]\d{3}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text)
  if (!isDay) throw new InvalidArgumentError('Give a day as YYYY-MM-DD.')
  return text
}
