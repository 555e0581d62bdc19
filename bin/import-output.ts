import { notesOnColumns } from '../src/import/mapping.js'
import { quoted, type Question } from '../src/import/reading.js'
import type { ImportReport } from '../src/import/report.js'
import type { ReviewReport } from '../src/import/review.js'
import { isReady, type Table } from '../src/import/table.js'
import { Refusal } from '../src/refusal.js'
import { counted } from '../src/schema/words.js'

const MOST_LISTED = 100

/** Says how the file was read, and stops where that is not clear. */
export function tellOfFile(table: Table, asJson = false): void {
  const { notes, questions, problems, headers, skipped } = table
  for (const { text, option, answer, choices, isAssumed } of questions) {
    const chosen = choices.find(({ value }) => value === answer)?.label
    if (isAssumed) notes.push(`${text} Read as --${option} ${answer} (${chosen}).`)
  }
  notes.push(...notesOnColumns(headers, skipped))
  if (skipped.includes('unknown')) notes.push('To import such a column, use --map "COLUMN=field".')
  for (const note of notes) console.error(note)
  if (isReady(table)) return
  const open = questions.filter(({ answer }) => answer === undefined)
  const error = ['Nothing was imported.', ...problems, ...open.map(questionAsText)].join('\n')
  if (asJson) console.log(JSON.stringify({ error, problems, questions: open }))
  throw new Refusal(error)
}

function questionAsText({ text, option, choices }: Question): string {
  const ways = choices.map(({ value, label }) => {
    const argument = /^[\w-]+$/.test(value) ? value : JSON.stringify(value)
    return `  --${option} ${argument}   ${label}`
  })
  return [`${text} That is ambiguous, so add one of these options:`, ...ways].join('\n')
}

export function importAsText({ summary, rejections, warnings, warned }: ImportReport): string {
  const faults = rejections.slice(0, MOST_LISTED).map(({ line, column, value, reason }) => {
    const where = [`Line ${line}`, column, value ? quoted(value) : null].filter(Boolean)
    return `${where.join(', ')}: ${reason}`
  })
  const [moreFaults, moreWarnings] = [rejections.length - faults.length, warned - warnings.length]
  return [
    ...faults,
    ...(moreFaults > 0 ? [`${counted(moreFaults, 'more fault')}: see --rejected or --json.`] : []),
    ...warnings.map(({ line, message }) => `Line ${line}, warning: ${message}`),
    ...(moreWarnings > 0 ? [`${counted(moreWarnings, 'more warning')}.`] : []),
    summary,
  ].join('\n')
}

export function reviewAsText({ summary, lines, doubtful }: ReviewReport): string {
  const advice = 'To record a line that is to be checked, run this again with --accept LINE,LINE.'
  return [
    ...lines.map(({ line, status, reason }) => `Line ${line}, ${status}: ${reason}`),
    summary,
    ...(doubtful > 0 ? [advice] : []),
  ].join('\n')
}
