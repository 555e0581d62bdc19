// Most cells stand in a file as PostgreSQL gives them. So it joins neighbouring cells of that kind,
// and only the unusual ones are taken out and guarded, which is several times as fast as cell by cell.
import { join, raw, sql, type Sql } from '../database/sql.js'
import type { Value } from '../schema/declarations/description.js'
import { csvText } from '../sheets/files/csv-text.js'
import { couldMislead } from '../sheets/files/misleading.js'
import { TOTAL_LABEL } from '../sheets/files/totals.js'
import { isNumeric, rememberingLast, type ExportColumn, type StoredBatches } from './columns.js'

// Among joined cells, this character and the next stand for itself, a comma, or empty text.
const MARK = '\x1f'
const [ITSELF, COMMA, EMPTY] = [`${MARK}m`, `${MARK}c`, `${MARK}e`]
// A function takes at most 100 arguments.
const MOST_JOINED = 99

const ORDINARY = `(?!${TOTAL_LABEL}(?:,|$))[a-z\\dÀ-ſ][\\w .:@/()·À-ſ-]*(?<! )`
const UNUSUAL = new RegExp(`(?<![^,])(?!${ORDINARY}(?:,|$))[^,]+`, 'gi')

/** What `csvChunks` needs selected for these columns. */
export function csvSelects(columns: ExportColumn[]): Sql[] {
  return neighbours(columns).map((group) => {
    const pattern = raw(`'${group.map(() => '%s').join()}'`)
    return group[0]!.verbatim
      ? sql`format(${pattern}, ${join(group.map(escaped))})`
      : group[0]!.select
  })
}

export async function* csvChunks(
  columns: ExportColumn[],
  batches: StoredBatches,
  marksEncoding = false,
): AsyncIterable<string> {
  yield `${marksEncoding ? '\uFEFF' : ''}${columns.map(({ name }) => csvText(name)).join()}\n`
  const parts = neighbours(columns).map(writerOf)
  const line = (row: unknown[]): string => parts.map((write, at) => write(row[at])).join()
  for await (const rows of batches) yield `${rows.map(line).join('\n')}\n`
}

function neighbours(columns: ExportColumn[]): ExportColumn[][] {
  const groups: ExportColumn[][] = []
  for (const column of columns) {
    const last = groups.at(-1)
    if (column.verbatim && last?.[0]?.verbatim && last.length < MOST_JOINED) last.push(column)
    else groups.push([column])
  }
  return groups
}

function escaped({ select, verbatim }: ExportColumn): Sql {
  if (verbatim === 'figures') return select
  const text = sql`${select} COLLATE "C"`
  const replaced = sql`replace(replace(${text}, ${raw(`'${MARK}', '${ITSELF}'`)}), ',', ${raw(`'${COMMA}'`)})`
  if (verbatim === 'words') return replaced
  return sql`CASE WHEN ${text} = '' THEN ${raw(`'${EMPTY}'`)} ELSE ${replaced} END`
}

function writerOf(group: ExportColumn[]): (stored: unknown) => string {
  const writers = group.map((column) =>
    rememberingLast((stored: unknown) => cell(column, column.read(stored))),
  )
  if (!group[0]!.verbatim) return writers[0]!
  const guarded = (text: string, start: number, cells: string): string => {
    let at = 0
    for (let comma = cells.indexOf(','); comma >= 0 && comma < start; at++) {
      comma = cells.indexOf(',', comma + 1)
    }
    return writers[at]!(text === EMPTY ? '' : text.replaceAll(COMMA, ',').replaceAll(ITSELF, MARK))
  }
  return (cells) => (cells as string).replace(UNUSUAL, guarded)
}

function cell(column: ExportColumn, value: Value): string {
  if (value === null) return ''
  if (Array.isArray(value)) return csvText(JSON.stringify(value))
  const text = String(value)
  return isNumeric(column, value) ? text : csvText(text, { isQuoted: couldMislead(text) })
}
