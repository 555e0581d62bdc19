import type { Value } from '../schema/declarations/description.js'
import type { ExportColumn, Batches } from './columns.js'

/** A list with one object a line. */
export async function* jsonChunks(
  columns: ExportColumn[],
  batches: Batches,
): AsyncIterable<string> {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`)
  const object = (row: Value[]): string =>
    `{${columns.map((column, at) => keys[at] + source(column, row[at])).join()}}`
  let before = '[\n'
  for await (const rows of batches) {
    yield before + rows.map(object).join(',\n')
    before = ',\n'
  }
  yield before === '[\n' ? '[]\n' : '\n]\n'
}

/** Json stands as it is, except a string or null, which would pass for source text or no value. */
function source({ type }: ExportColumn, value: Value = null): string {
  const isNested = type === 'json' && typeof value === 'string' && !/^[\s"n]|\s$/.test(value)
  return isNested ? value : JSON.stringify(value)
}
