import { buffer } from 'node:stream/consumers'
import PDFDocument from 'pdfkit'
import { FONTS, printable, UNPRINTABLE } from './fonts.js'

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
}

export const PAGE: Column = { x: 56, width: 483 }

const MARGINS = { top: 56, left: 56, right: 56, bottom: 72 }
const LINE_GAP = 2.5
const COLOURS = { text: '#1c2421', muted: '#5c6662', line: '#c3c5be' }

export function newSheet(info: PDFKit.DocumentInfo): Sheet {
  // An empty `font` keeps pdfkit from loading Helvetica.
  const options = { size: 'A4', margins: MARGINS, bufferPages: true, font: '', lang: 'en', info }
  const pdf = new PDFDocument(options)
  // pdfkit takes a parsed font, though its types do not say so. Parsing is most of a PDF's cost.
  for (const [name, font] of Object.entries(FONTS)) pdf.registerFont(name, font as never)
  return { pdf, hasUnprintable: false }
}

/** Wraps the text, goes on to a new page where it must, and moves down. */
export function write(sheet: Sheet, text: string, { x, width }: Column, style: Style = {}): void {
  const { pdf } = sheet
  pdf.text(prepared(sheet, text, style), x, pdf.y, { width, lineGap: LINE_GAP })
}

/** One line at the column's right edge, made smaller if it would not fit. It does not move down. */
export function writeRight(sheet: Sheet, text: string, column: Column, style: Style = {}): void {
  const { pdf } = sheet
  const { y } = pdf
  const line = prepared(sheet, text, style)
  const scale = Math.min(1, column.width / pdf.widthOfString(line))
  const lowered = pdf.currentLineHeight() * (1 - scale) * 0.8
  pdf.fontSize(sizeOf(style) * scale)
  const x = column.x + column.width - pdf.widthOfString(line)
  pdf.text(line, x, y + lowered, { lineBreak: false })
  pdf.y = y
}

export function heightOf(sheet: Sheet, text: string, { width }: Column, style: Style = {}): number {
  return sheet.pdf.heightOfString(prepared(sheet, text, style), { width, lineGap: LINE_GAP })
}

function prepared(sheet: Sheet, text: string, style: Style): string {
  const font = style.isBold ? 'bold' : 'regular'
  const colour = style.isMuted ? COLOURS.muted : COLOURS.text
  sheet.pdf.font(font).fontSize(sizeOf(style)).fillColor(colour)
  const shown = printable(text, FONTS[font])
  sheet.hasUnprintable ||= shown.includes(UNPRINTABLE)
  return shown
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

/** Puts the title and the page's number at the foot of each page. */
export function finish(sheet: Sheet, title: string): Promise<Buffer> {
  const { pdf } = sheet
  const { count } = pdf.bufferedPageRange()
  for (let index = 0; index < count; index++) {
    pdf.switchToPage(index)
    pdf.y = pdf.page.height - 48
    const foot = `${title} · Page ${index + 1} of ${count}`
    writeRight(sheet, foot, PAGE, { isMuted: true, size: 7.5 })
  }
  pdf.end()
  return buffer(pdf)
}
