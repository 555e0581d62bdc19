// A cell holds 32,767 characters. A longer value stands in parts on a sheet of its own, and its
// cell has an excerpt that ends in the value's fingerprint.
import { createHash } from 'node:crypto'
import { tidy } from './sheet.js'

export const LONG_VALUES = 'Long values'
export const LONG_HEADER = ['Fingerprint', 'Part', 'Text']

const MOST_IN_CELL = 32_767
const EXCERPT = /… \[Long values [\da-f]{16}\]$/
// The parts count whole characters, and one outside the basic plane takes two places.
const PART = /[^]{1,16000}/gu

/** Text that looks like an excerpt goes the same way, or it would be taken for one. */
export function isTooLong(text: string): boolean {
  return text.length > MOST_IN_CELL || isExcerpt(tidy(text))
}

export function isExcerpt(text: string): boolean {
  return text.endsWith(']') && EXCERPT.test(text)
}

export function excerptOf(text: string): string {
  const start = text.slice(0, 100).replace(/[\s\p{C}]+/gu, ' ')
  return tidy(`${start}… [${LONG_VALUES} ${fingerprintOf(text)}]`)
}

/** Brackets keep the spaces at the ends of a part when the workbook is saved again. */
export function partsOf(text: string): string[][] {
  const fingerprint = fingerprintOf(text)
  return (text.match(PART) ?? []).map((part, at) => [fingerprint, String(at + 1), `[${part}]`])
}

/** The whole values by their excerpts. A value that has been changed matches none. */
export function joinParts(rows: string[][]): Map<string, string> {
  const values = new Map<string, Map<number, string>>()
  for (const [fingerprint = '', place, part = ''] of rows) {
    const parts = values.get(fingerprint) ?? new Map<number, string>()
    values.set(fingerprint, parts.set(Number(place), part.slice(1, -1)))
  }
  const texts = [...values.values()].map((parts) =>
    Array.from({ length: parts.size }, (_, at) => parts.get(at + 1)).join(''),
  )
  return new Map(texts.map((text) => [excerptOf(text), text]))
}

function fingerprintOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16)
}
