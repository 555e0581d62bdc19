// How a file writes its numbers and dates. A column's own cells decide, then the other columns'.
import { decide, quoted, type Question, type Reading } from '../reading.js'
import type { Sheet } from '../sheet.js'
import type { Habits, Sampled } from './column.js'
import { orderOf, readDate } from './dates.js'
import { notesOnCells } from './notes.js'
import { markOf, readNumber } from './numbers.js'

interface Example {
  text: string
  line: number
}

/** The first cell that shows each way of writing, and under `either` the first that shows none. */
type Evidence = Map<string, Example>

type Option = 'decimal' | 'dates'

const BIRTH = /birth|\bborn|\bd\.?o\.?b\b|geb(urt|oren|oorte)|naiss|nacim|nascim|nascita|urodz/i
const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' })

export function habitsOf(sheet: Sheet, columns: Sampled[], reading: Reading): Habits[] {
  const all = columns.map((column) => evidenceIn(sheet, column))
  return columns.map((column, at) => {
    const option = optionFor(column)
    const own: Evidence = all[at] ?? new Map()
    const others = all.filter((_, other) => optionFor(columns[other]) === option)
    const way = option && settle(option, { sheet, column, own, others }, reading)
    const habits: Habits = {
      decimal: way === 'comma' ? 'comma' : 'point',
      dates: way === 'mdy' ? 'mdy' : 'dmy',
      latest: holdsBirths(column) ? new Date().toISOString().slice(0, 10) : undefined,
    }
    const notes = notesOnCells(sheet, column, habits)
    reading.notes.push(...notes.filter((note) => !reading.notes.includes(note)))
    return habits
  })
}

function holdsBirths({ header, field }: Sampled): boolean {
  const words = `${header} ${field.name ?? ''}`.replace(/(?<=[a-z])(?=[A-Z][a-z])|_/g, ' ')
  return BIRTH.test(words) && !/expect|\b(due|next)\b/i.test(words)
}

function optionFor(column?: Sampled): Option | undefined {
  const type = column?.field.isList ? '' : (column?.field.type ?? '')
  if (/^(integer|bigint|float|decimal)$/.test(type)) return 'decimal'
  return /^(date|instant)$/.test(type) ? 'dates' : undefined
}

function evidenceIn({ rows }: Sheet, column: Sampled): Evidence {
  const found: Evidence = new Map()
  const option = optionFor(column)
  if (!option) return found
  const isWhole = /^(integer|bigint)$/.test(column.field.type)
  for (const { line, cells } of rows) {
    const cell = cells[column.index]
    const text = typeof cell === 'string' ? cell : cell?.kind === 'text' ? cell.text.trim() : ''
    let way: string | undefined = text && (option === 'dates' ? orderOf(text) : markOf(text))
    // In a column of whole numbers, 1,234 can be nothing else.
    if (isWhole && way === 'either' && !/[.,]000/.test(text)) {
      way = text.includes(',') ? 'point' : 'comma'
    }
    if (way && !found.has(way)) found.set(way, { text, line })
  }
  return found
}

interface Case {
  sheet: Sheet
  column: Sampled
  own: Evidence
  others: Evidence[]
}

function settle(option: Option, given: Case, reading: Reading): string | undefined {
  const { column, own, others } = given
  const shown = waysIn([own])
  const open = own.get('either')
  const isMixed = shown.length > 1 && (option === 'dates' || open !== undefined)
  const example = open ?? [...own.values()][0]
  if (!example || (!isMixed && (!open || shown.length === 1))) {
    return reading.options[option] ?? shown[0]
  }
  const [one, other] = (isMixed ? shown.map((way) => own.get(way)) : [open]).map(
    (cell) => `${quoted(cell?.text ?? '')} on line ${cell?.line}`,
  )
  const text = isMixed
    ? `The column ${quoted(column.header)} is written in two ways: ${one} and ${other}.`
    : `In the column ${quoted(column.header)}, ${one} can be read in two ways.`
  const elsewhere = waysIn(others)
  const assumed = elsewhere.length === 0 ? usualWay(option, example.text, given) : elsewhere[0]
  const question = { option, text, choices: choicesFor(option, example.text) }
  return decide(reading, question, elsewhere.length > 1 ? undefined : assumed)
}

function waysIn(evidence: Evidence[]): string[] {
  return [...new Set(evidence.flatMap((found) => [...found.keys()]))].filter(
    (way) => way !== 'either',
  )
}

/** Dates with points put the day first everywhere, and programs write numbers with a point. */
function usualWay(option: Option, text: string, { sheet, column }: Case): string | undefined {
  if (option === 'dates') return /^\d+\./.test(text) ? 'dmy' : undefined
  const isFromProgram = sheet.format === 'json' || sheet.delimiter === ','
  const hasFractions = /^(float|decimal)$/.test(column.field.type)
  return isFromProgram && hasFractions && /^-?\d+\.\d+$/.test(text) ? 'point' : undefined
}

function choicesFor(option: Option, text: string): Question['choices'] {
  if (option === 'decimal') {
    return (['point', 'comma'] as const).map((mark) => {
      const number = readNumber(text, mark)
      const size = number.includes('.') ? `about ${Math.round(Number(number))}` : number
      return { value: mark, label: `Decimal ${mark}: it is ${size}` }
    })
  }
  return (['dmy', 'mdy'] as const).map((order) => {
    const date = new Date(readDate(text, 'instant', order).slice(0, 10))
    const words = order === 'dmy' ? 'Day first' : 'Month first'
    const label = Number.isNaN(date.getTime()) ? words : `${words}: ${DAY.format(date)}`
    return { value: order, label }
  })
}
