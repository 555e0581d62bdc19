import type { Table } from '../../src/schema/declarations/report.js'

type Translate = (text: string) => string

/** The members of the server's answers that hold its own words. */
const WORDED = new Set([
  ...['label', 'pluralLabel', 'searchLabels', 'help', 'description', 'axis', 'series', 'headings'],
  ...['message', 'summary', 'warnings', 'detail', 'note', 'notes', 'actor', 'startedBy'],
  'scheduleInWords',
  'problems',
  'matchedOn',
  'guard',
  ...['error', 'lastError', 'refusal', 'obstacle', 'problem', 'reason'],
])
/** Those that hold users' values under names of the schema, any of which could be "label". */
const DATA = new Set([
  ...['params', 'populated', 'conflicts', 'filterTitles', 'values'],
  ...['link', 'criteria', 'overrides', 'counts', 'examples'],
  ...['props', 'layout', 'sums', 'moves'],
])

/** A copy in which the server's words are translated, and users' own text is as it was. */
export function translateAnswer<Answer>(answer: Answer, translate: Translate): Answer {
  return visit(answer, '', translate) as Answer
}

function visit(value: unknown, name: string, translate: Translate): unknown {
  if (typeof value === 'string') return WORDED.has(name) ? translate(value) : value
  if (typeof value !== 'object' || value === null || DATA.has(name)) return value
  if (Array.isArray(value)) return value.map((item) => visit(item, name, translate))
  // In history, the fields of a record stand under their names, of which one may be "table".
  if (name === 'table' && 'columns' in value) return translateTable(value as Table, translate)
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      visit(
        item,
        name === 'errors' && typeof item === 'object' && key !== 'link' ? '' : key,
        translate,
      ),
    ]),
  )
}

function translateTable(table: Table, translate: Translate): Table {
  const { columns, rows, hasRowHeadings } = table
  return {
    ...table,
    columns: columns.map(translate),
    rows: rows.map((cells) =>
      cells.map((cell, index) =>
        hasRowHeadings && index === 0 && typeof cell === 'string' ? translate(cell) : cell,
      ),
    ),
  }
}
