import type { FieldDescription, Values } from '../../../src/schema/declarations/description.js'

/** Nothing for Json that the columns cannot hold whole, which is then shown and edited as text. */
export function rowsIn(json: string, columns: FieldDescription[]): Values[] | undefined {
  const fits = (row: unknown): row is Values =>
    typeof row === 'object' &&
    row !== null &&
    Object.entries(row).every(
      ([key, cell]) =>
        columns.some(({ name }) => name === key) && (cell === null || typeof cell !== 'object'),
    )
  try {
    const rows: unknown = JSON.parse(json)
    return Array.isArray(rows) && rows.every(fits) ? rows : undefined
  } catch {
    return undefined
  }
}
