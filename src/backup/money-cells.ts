// Release 0.1 wrote the type money as the server's locale does, such as "-1.234,50 €".
import type { Table } from './tables.js'

const AMOUNT_IN_ARRAY = /"[^"]*"|[^{},"]+/g

/** Rewrites amounts in rows of COPY to plain numbers, which every server reads. */
export async function* withPlainMoney(
  { columns }: Table,
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  if (!columns.some(({ type }) => type.startsWith('money'))) return yield* chunks
  const plainCell = (cell: string, index: number): string => {
    const type = columns[index]?.type
    if (type === 'money') return plain(cell)
    return type === 'money[]' ? cell.replace(/(?<=^|=)\{.*/, plainArray) : cell
  }
  const plainRow = (row: string): string => `${row.split('\t').map(plainCell).join('\t')}\n`
  let rest = ''
  for await (const chunk of chunks) {
    // Latin-1 keeps each byte, so a character may be split between chunks.
    const rows = chunk.toString('latin1').split('\n')
    rows[0] = rest + rows[0]
    rest = rows.pop() ?? ''
    yield Buffer.from(rows.map(plainRow).join(''), 'latin1')
  }
}

function plainArray(text: string): string {
  return text.replace(AMOUNT_IN_ARRAY, plain)
}

/** Every locale writes all the decimals, so the digits are the stored number of smallest units. */
function plain(amount: string): string {
  const digits = amount.replace(/\D/g, '')
  if (digits === '') return amount
  const units = digits.padStart(3, '0')
  return `${/[-(]/.test(amount) ? '-' : ''}${units.slice(0, -2)}.${units.slice(-2)}`
}
