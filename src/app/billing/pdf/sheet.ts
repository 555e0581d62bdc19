import { buffer } from 'node:stream/consumers'
import type { Font } from 'fontkit'
import PDFDocument from 'pdfkit'
import { t } from '../../speech/speech.js'
import { baseFont, UNPRINTABLE } from './fonts.js'
import { linesOf, type Piece } from './lines.js'

/** A place on an A4 page, in points. */
export interface Column {
  x: number
  width: number
}

export interface Style {
  isBold?: boolean
  isMuted?: boolean
  size?: number
}

export interface Sheet {
  pdf: PDFKit.PDFDocument
  hasUnprintable: boolean
  /** As a data address, by which pdfkit stores it once for all pages. */
  logo?: string
  /** Of the document that is being drawn. */
  firstPage: number
  footer: string
}

export const PAGE: Column = { x: 56, width: 483 }

const MARGINS = { top: 56, left: 56, right: 56, bottom: 72 }
const FOOT = { isMuted: true, size: 7.5 }
const MOST_FOOTER_LINES = 4
const LINE_GAP = 2.5
const COLOURS = { text: '#1c2421', muted: '#5c6662', line: '#c3c5be' }

export function newSheet(info: PDFKit.DocumentInfo): Sheet {
  // An empty `font` keeps pdfkit from loading Helvetica.
  const options = { size: 'A4', margins: MARGINS, bufferPages: true, font: '', lang: 'en', info }
  const pdf = new PDFDocument({ ...options, autoFirstPage: false })
  return { pdf, hasUnprintable: false, firstPage: 0, footer: '' }
}

/** Begins a page, and keeps room for the footer on it and on those that follow. */
export function beginDocument(sheet: Sheet, footer: string | null): void {
  const { pdf } = sheet
  sheet.hasUnprintable = false
  sheet.firstPage = pdf.bufferedPageRange().count
  sheet.footer = withinLines(footer ?? '', MOST_FOOTER_LINES).join('\n')
  pdf.options.margins = { ...MARGINS, bottom: MARGINS.bottom + footerHeight(sheet) }
  pdf.addPage()
}

function footerHeight(sheet: Sheet): number {
  return sheet.footer ? heightOf(sheet, sheet.footer, PAGE, FOOT) : 0
}

/** The lines beyond the last run on, so that they cannot fill the page. */
export function withinLines(text: string, most: number): string[] {
  const lines = text.split(/[\r\n]/).filter((line) => line.trim() !== '')
  const rest = lines.splice(most - 1)
  return [...lines, rest.join(', ')].filter(Boolean)
}

/** Wraps the text, goes on to a new page where it must, and moves down. */
export function write(sheet: Sheet, text: string, column: Column, style: Style = {}): void {
  const height = lineHeightOf(style)
  for (const line of wrap(sheet, text, column, style)) {
    makeRoom(sheet, height)
    drawLine(sheet, line, column.x, style)
    sheet.pdf.y += height
  }
}

/** One line at the column's right edge, made smaller if it would not fit. It does not move down. */
export function writeRight(sheet: Sheet, text: string, column: Column, style: Style = {}): void {
  const line = linesOf(text, style.isBold ?? false).flat()
  const width = widthOf(sheet, line, sizeOf(style))
  const scale = Math.min(1, column.width / width)
  drawLine(sheet, line, column.x + column.width - width * scale, style, scale)
}

export function heightOf(sheet: Sheet, text: string, column: Column, style: Style = {}): number {
  return wrap(sheet, text, column, style).length * lineHeightOf(style)
}

function wrap(sheet: Sheet, text: string, { width }: Column, style: Style): Piece[][] {
  const room = { width, widthOf: (pieces: Piece[]) => widthOf(sheet, pieces, sizeOf(style)) }
  return linesOf(text, style.isBold ?? false, room)
}

function drawLine(sheet: Sheet, line: Piece[], left: number, style: Style, scale = 1): void {
  const { pdf } = sheet
  const { y } = pdf
  const { ascent, unitsPerEm } = baseFont(style.isBold ?? false)
  const baseline = y + (ascent / unitsPerEm) * sizeOf(style)
  let x = left
  pdf.fillColor(style.isMuted ? COLOURS.muted : COLOURS.text)
  for (const { text, font } of line) {
    setFont(sheet, font, sizeOf(style) * scale)
    pdf.text(text, x, baseline, { lineBreak: false, baseline: 'alphabetic' })
    x += pdf.widthOfString(text)
    sheet.hasUnprintable ||= text.includes(UNPRINTABLE)
  }
  pdf.y = y
}

function widthOf(sheet: Sheet, pieces: Piece[], size: number): number {
  return pieces.reduce(
    (sum, { text, font }) => sum + setFont(sheet, font, size).widthOfString(text),
    0,
  )
}

function setFont({ pdf }: Sheet, font: Font, size: number): PDFKit.PDFDocument {
  // pdfkit takes a parsed font, though its types do not say so.
  return pdf.font(font as never).fontSize(size)
}

function lineHeightOf(style: Style): number {
  const { ascent, descent, lineGap, unitsPerEm } = baseFont(style.isBold ?? false)
  return ((ascent - descent + lineGap) / unitsPerEm) * sizeOf(style) + LINE_GAP
}

function sizeOf({ size = 9 }: Style): number {
  return size
}

/** Begins a new page unless that much room is left, and says whether it did. */
export function makeRoom({ pdf }: Sheet, height: number): boolean {
  const isShort = pdf.y + height > pdf.page.maxY()
  if (isShort) pdf.addPage()
  return isShort
}

export function rule({ pdf }: Sheet, { x, width }: Column = PAGE): void {
  const y = pdf.y + 3
  pdf.moveTo(x, y).lineTo(x + width, y)
  pdf.lineWidth(0.5).stroke(COLOURS.line)
  pdf.y = y + 7
}

/** `short` must fit the page. `long` may run over it. What follows begins below both. */
export function sideBySide({ pdf }: Sheet, short: () => void, long: () => void): void {
  const { y: top, page } = pdf
  short()
  const bottom = pdf.y
  pdf.y = top
  long()
  if (pdf.page === page) pdf.y = Math.max(pdf.y, bottom)
}

/** Puts the footer, the title and the page's number at the foot of each of the document's pages. */
export function endDocument(sheet: Sheet, title: string): void {
  const { pdf, firstPage, footer } = sheet
  const pages = pdf.bufferedPageRange().count - firstPage
  for (let page = 1; page <= pages; page++) {
    pdf.switchToPage(firstPage + page - 1)
    pdf.y = pdf.page.height - 48 - footerHeight(sheet)
    for (const line of footer ? wrap(sheet, footer, PAGE, FOOT) : []) {
      drawLine(sheet, line, PAGE.x, FOOT)
      pdf.y += lineHeightOf(FOOT)
    }
    writeRight(sheet, `${title} · ${t('Page {page} of {pages}', { page, pages })}`, PAGE, FOOT)
  }
}

export function finish({ pdf }: Sheet): Promise<Buffer> {
  pdf.end()
  return buffer(pdf)
}
