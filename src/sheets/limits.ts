import { Refusal } from '../base/refusal.js'

const MEGABYTE = 1024 * 1024

export const LIMITS = {
  bytes: 100 * MEGABYTE,
  unpackedBytes: 500 * MEGABYTE,
  rows: 1_000_000,
  columns: 500,
  cells: 15_000_000,
}
// Room for the header and the titles above it.
const EXTRA_ROWS = 50

export function checkBytes(bytes: number): void {
  if (bytes > LIMITS.bytes) throw tooLarge(`is larger than ${LIMITS.bytes / MEGABYTE} MB`)
}

export function checkUnpackedBytes(bytes: number): void {
  if (bytes <= LIMITS.unpackedBytes) return
  throw tooLarge(`unpacks to more than ${LIMITS.unpackedBytes / MEGABYTE} MB`)
}

export function checkColumns(columns: number, line: number): void {
  if (columns <= LIMITS.columns) return
  throw new Refusal(`Line ${line} has more than ${LIMITS.columns} columns, which is the limit.`)
}

export function checkSize(rows: number, cells: number): void {
  if (rows > LIMITS.rows + EXTRA_ROWS) {
    throw tooLarge(`has more than ${LIMITS.rows.toLocaleString('en')} rows`)
  }
  if (cells > LIMITS.cells) {
    throw tooLarge(`has more than ${LIMITS.cells.toLocaleString('en')} cells`)
  }
}

function tooLarge(what: string): Refusal {
  return new Refusal(`The file ${what}, which is the limit. Split it into smaller files.`)
}

/** Stops reading at the limit, and leaves the stream open so that an answer can still be sent. */
export async function readLimited(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = []
  let bytes = 0
  for await (const chunk of stream) {
    checkBytes((bytes += chunk.length))
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}
