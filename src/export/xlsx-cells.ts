import { Temporal } from 'temporal-polyfill'
import type { Value } from '../schema/declarations/description.js'
import { couldMislead } from '../sheets/files/misleading.js'
import { excerptOf, isTooLong } from '../sheets/long-values.js'
import { tidy } from '../sheets/sheet.js'
import { isNumeric, type ExportColumn } from './columns.js'

type CellWriter = (address: string, column: ExportColumn, value?: Value) => string

const STYLE = { plain: 0, header: 1, date: 2, instant: 3, literal: 4 }
const xf = (format: number, font: number, more = ''): string =>
  `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" ${more}/>`
const FONT = '<sz val="11"/><name val="Calibri"/>'

export const STYLES = [
  '<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>',
  '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>',
  `<fonts count="2"><font>${FONT}</font><font><b/>${FONT}</font></fonts>`,
  '<fills count="2"><fill><patternFill patternType="none"/></fill>',
  '<fill><patternFill patternType="gray125"/></fill></fills>',
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
  `<cellXfs count="5">${xf(0, 0)}${xf(0, 1, 'applyFont="1"')}`,
  `${xf(164, 0, 'applyNumberFormat="1"')}${xf(165, 0, 'applyNumberFormat="1"')}`,
  `${xf(0, 0, 'quotePrefix="1"')}</cellXfs>`,
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
].join('')

const DAY_MS = 86_400_000
const DAYS_TO_1970 = 25_569
const EXACT_DIGITS = 15
// Excel has no days before 1900, miscounts that year, and keeps milliseconds at most.
const FITS_A_CELL = /^(?!1900)(19|2\d)\d\d-\d\d-\d\d(T.{12}Z)?$/

/** Numbers and dates are cells of their kind where that loses nothing, and else text. */
export function cellWriter(timeZone: string, onLong: () => void): CellWriter {
  const offsetOn = steadyOffsets(timeZone)
  return (address, column, value = null) => {
    if (value === null) return ''
    if (typeof value === 'boolean') return `<c r="${address}" t="b"><v>${Number(value)}</v></c>`
    const text = cellText(value)
    if (isTooLong(text)) {
      onLong()
      return textCell(address, excerptOf(text), 'plain')
    }
    if (Array.isArray(value)) return textCell(address, text)
    if (isNumeric(column, value)) {
      const digits = text.replace(/e.*|\D/g, '').replace(/^0+/, '').length
      const fits = digits <= EXACT_DIGITS && text.length < 300
      return fits ? `<c r="${address}"><v>${text}</v></c>` : textCell(address, text)
    }
    const { type } = column
    if ((type !== 'date' && type !== 'instant') || !FITS_A_CELL.test(text)) {
      return textCell(address, text)
    }
    const time = Date.parse(text)
    const offset = type === 'date' ? 0 : offsetOn(Math.floor(time / DAY_MS))
    if (offset === undefined) return textCell(address, text)
    const serial = (time + offset) / DAY_MS + DAYS_TO_1970
    return `<c r="${address}" s="${STYLE[type]}"><v>${serial}</v></c>`
  }
}

export function cellText(value: Value): string {
  return Array.isArray(value) ? JSON.stringify(value) : String(value)
}

/** The zone's offset on a day, or nothing near a change of the clocks, when a time may occur twice. */
function steadyOffsets(timeZone: string): (day: number) => number | undefined {
  const known = new Map<number, number | undefined>()
  const at = (day: number): number =>
    Temporal.Instant.fromEpochMilliseconds(day * DAY_MS).toZonedDateTimeISO(timeZone)
      .offsetNanoseconds / 1e6
  return (day) => {
    if (!known.has(day)) known.set(day, at(day - 1) === at(day + 2) ? at(day) : undefined)
    return known.get(day)
  }
}

/** A text cell is never run. The literal style keeps it so when edited, and keeps its spaces. */
export function textCell(address: string, text: string, style?: keyof typeof STYLE): string {
  const isLiteral = /^$|^[=+\-@]|\r/.test(text) || tidy(text) !== text || couldMislead(text)
  const index = STYLE[style ?? (isLiteral ? 'literal' : 'plain')]
  return `<c r="${address}" s="${index}" t="inlineStr"><is><t xml:space="preserve">${escapeXml(text)}</t></is></c>`
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]|_(?=x[\dA-Fa-f]{4})|[^\P{Cc}\t\n]|[\uFFFE\uFFFF]/gu, (character) => {
    const code = character.charCodeAt(0)
    if ('&<>"'.includes(character)) return `&#${code};`
    return `_x${code.toString(16).toUpperCase().padStart(4, '0')}_`
  })
}
