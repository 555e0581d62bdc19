import { t } from '../../speech/speech.js'
import { formatDay } from '../books/days.js'
import { askToPay, periodInWords, type InvoiceDocument, type Party } from './document.js'
import { drawLines, drawTotals } from './draw-amounts.js'
import { UNPRINTABLE } from './fonts.js'
import {
  finish,
  makeRoom,
  newSheet,
  PAGE,
  sideBySide,
  write,
  writeRight,
  type Column,
  type Sheet,
} from './sheet.js'

const LEFT: Column = { x: PAGE.x, width: 260 }
const RIGHT: Column = { x: 345, width: 194 }
const FACT: Column = { x: 410, width: 129 }
const MOST_ADDRESS_LINES = 8
const CAPTION = { isMuted: true, size: 8 }

export function drawDocument(document: InvoiceDocument): Promise<Buffer> {
  const title = `${t(document.kind)} ${document.number}`
  const sheet = newSheet({ Title: title, Author: document.issuer.name, Creator: 'Duebook' })
  sideBySide(
    sheet,
    () => drawHeading(sheet, document),
    () => drawParties(sheet, document),
  )
  sheet.pdf.y += 28
  if (document.firstDay) drawParagraph(sheet, 'Period', periodInWords(document))
  drawLines(sheet, document)
  drawTotals(sheet, document)
  drawClosing(sheet, document)
  return finish(sheet, title)
}

function drawHeading(sheet: Sheet, document: InvoiceDocument): void {
  const { kind, number, issuedOn, dueOn, corrects, replaces, currency } = document
  sheet.pdf.y -= 6
  writeRight(sheet, t(kind), RIGHT, { isBold: true, size: 20 })
  sheet.pdf.y += 38
  const facts = {
    Number: number,
    Date: formatDay(issuedOn),
    Due: kind === 'Invoice' && formatDay(dueOn),
    Corrects: corrects,
    Replaces: replaces,
    Currency: currency,
  }
  for (const [label, value] of Object.entries(facts)) {
    if (!value) continue
    writeRight(sheet, value, FACT)
    write(sheet, t(label), RIGHT, { isMuted: true })
    sheet.pdf.y += 2
  }
}

function drawParties(sheet: Sheet, { kind, issuer, member }: InvoiceDocument): void {
  drawParty(sheet, issuer, 12)
  sheet.pdf.y += 28
  write(sheet, kind === 'Invoice' ? t('Billed to') : t('Credited to'), LEFT, CAPTION)
  drawParty(sheet, member, 10)
}

function drawParty(sheet: Sheet, { name, address, email, taxNumber }: Party, size: number): void {
  const details = [
    ...addressLines(address ?? ''),
    email,
    taxNumber && t('Tax number {number}', { number: taxNumber }),
  ]
  write(sheet, name, LEFT, { isBold: true, size })
  write(sheet, details.filter(Boolean).join('\n'), LEFT)
}

/** The lines beyond a usual address run on, so that they cannot fill the page. */
function addressLines(address: string): string[] {
  const lines = address.split(/[\r\n]/).filter((line) => line.trim() !== '')
  const rest = lines.splice(MOST_ADDRESS_LINES - 1)
  return [...lines, rest.join(', ')]
}

function drawClosing(sheet: Sheet, document: InvoiceDocument): void {
  const { kind, number, balance, paymentInstructions } = document
  sheet.pdf.y += 22
  if (balance) {
    const request = `${askToPay(document)} ${t('Please quote {number}.', { number })}`
    drawParagraph(sheet, 'Payment', [request, paymentInstructions].filter(Boolean).join('\n'))
  }
  if (kind === 'Credit note') {
    drawParagraph(sheet, 'Payment', t('Nothing is to be paid. This credit reduces what you owe.'))
  }
  if (sheet.hasUnprintable) {
    const note = t('{mark} stands for a character that cannot be printed here.', {
      mark: UNPRINTABLE,
    })
    write(sheet, note, PAGE, CAPTION)
  }
}

function drawParagraph(sheet: Sheet, caption: string, text: string): void {
  makeRoom(sheet, 40)
  write(sheet, t(caption), PAGE, CAPTION)
  write(sheet, text, PAGE)
  sheet.pdf.y += 18
}
