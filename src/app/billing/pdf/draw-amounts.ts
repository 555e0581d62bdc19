import { t, currentLocale } from '../../speech/speech.js'
import { formatDay } from '../books/days.js'
import { formatMoney } from '../books/money.js'
import type { DocumentLine, InvoiceDocument } from './document.js'
import {
  heightOf,
  makeRoom,
  PAGE,
  rule,
  write,
  writeRight,
  type Column,
  type Sheet,
  type Style,
} from './sheet.js'

type Cells = [description: string, rate: string, tax: string, net: string]

const DESCRIPTION: Column = { x: PAGE.x, width: 255 }
const RATE: Column = { x: 319, width: 48 }
const TAX: Column = { x: 375, width: 74 }
const AMOUNT: Column = { x: 457, width: 82 }
const SUM_LABEL: Column = { x: 239, width: 210 }
const SUMS: Column = { x: 239, width: 300 }
const SMALL = { isMuted: true, size: 8 }
const SUM_HEIGHT = 17
// A row taller than this is split between pages.
const TALLEST_KEPT_WHOLE = 200

export function drawLines(sheet: Sheet, { lines, currency, taxIncluded }: InvoiceDocument): void {
  makeRoom(sheet, 80)
  drawColumnHeadings(sheet, taxIncluded)
  for (const line of lines) {
    const proration = prorationOf(line, currency)
    const description = descriptionOf(line)
    const height = heightOf(sheet, description, DESCRIPTION) + (proration ? 14 : 2)
    if (makeRoom(sheet, Math.min(height, TALLEST_KEPT_WHOLE)))
      drawColumnHeadings(sheet, taxIncluded)
    const money = (amount: string): string => formatMoney({ amount, currency })
    drawRow(sheet, [
      description,
      percentOf(line),
      money(line.tax),
      money(taxIncluded ? line.gross : line.net),
    ])
    if (proration) write(sheet, proration, DESCRIPTION, SMALL)
    rule(sheet)
  }
}

function drawColumnHeadings(sheet: Sheet, taxIncluded: boolean): void {
  const amount = taxIncluded ? t('With tax') : t('Net amount')
  drawRow(sheet, [t('Description'), t('Tax rate'), t('Tax'), amount], SMALL)
  rule(sheet)
}

function drawRow(sheet: Sheet, [description, rate, tax, net]: Cells, style?: Style): void {
  writeRight(sheet, rate, RATE, style)
  writeRight(sheet, tax, TAX, style)
  writeRight(sheet, net, AMOUNT, style)
  write(sheet, description, DESCRIPTION, style)
}

/** Duebook's own words in a line are stored in English. */
function descriptionOf({ description, kind }: DocumentLine): string {
  if (kind) return description.replace(/^(Joining fee|Discount)(?=$|[:,( ])/, (words) => t(words))
  const [, plan] = /^Unused days of (.+)/s.exec(description) ?? []
  return plan ? t('Unused days of {plan}', { plan }) : description.trim() || '—'
}

function percentOf({ taxPercent }: { taxPercent: string }): string {
  const style = { style: 'unit', unit: 'percent', maximumFractionDigits: 4 } as const
  return new Intl.NumberFormat(currentLocale(), style).format(
    taxPercent as Intl.StringNumericLiteral,
  )
}

function prorationOf(
  { price, quantity, days, periodDays }: DocumentLine,
  currency: string,
): string {
  if (price !== null && quantity !== null && quantity !== '1') {
    const count = new Intl.NumberFormat(currentLocale(), { maximumFractionDigits: 4 }).format(
      quantity as Intl.StringNumericLiteral,
    )
    return `${count} × ${formatMoney({ amount: price, currency })}`
  }
  if (price === null || days === null || periodDays === null || days === periodDays) return ''
  return t('{days} of {periodDays} days, at {price} a period', {
    days,
    periodDays,
    price: formatMoney({ amount: price, currency }),
  })
}

export function drawTotals(sheet: Sheet, document: InvoiceDocument): void {
  const { net, tax, total, rates, credited, paid, writtenOff, balance, currency, today } = document
  const sum = (label: string, amount: string, style?: Style): void => {
    const { y } = sheet.pdf
    writeRight(sheet, formatMoney({ amount, currency }), AMOUNT, style)
    write(sheet, t(label), SUM_LABEL, style)
    sheet.pdf.y = y + SUM_HEIGHT
  }
  const isPartlySettled = credited !== null || paid !== null || writtenOff !== null
  makeRoom(sheet, SUM_HEIGHT * (rates.length + (isPartlySettled ? 8 : 3)))
  sum('Net', net)
  if (rates.length < 2) sum('Tax', tax)
  else {
    for (const rate of rates) {
      const base = formatMoney({ amount: rate.net, currency })
      sum(t('Tax at {rate} on {amount}', { rate: percentOf(rate), amount: base }), rate.tax)
    }
  }
  sum('Total', total, { isBold: true, size: 11 })
  if (!isPartlySettled) return
  rule(sheet, SUMS)
  if (credited) sum('Credited', `-${credited}`)
  if (paid) sum('Paid, or settled from credit', `-${paid}`)
  if (writtenOff) sum('Written off', `-${writtenOff}`)
  sum(t('Left to pay on {day}', { day: formatDay(today) }), balance ?? '0', { isBold: true })
}
