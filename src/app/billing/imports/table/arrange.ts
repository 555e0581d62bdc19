// Which column of a bank's table is which. One that is left without a name is asked about.
import type { FileCell, FileColumn } from '../../../../index.js'
import { currenciesOf, currencyWordsIn } from './currencies.js'
import { plain, rolesOf, type Role } from './words.js'

type Name = Role | 'id' | 'notes'

const SINGLE: Name[] = ['date', 'amount', 'debit', 'reference', 'description', 'payer', 'id']
const TEXTS: Name[] = ['reference', 'description', 'payer']

export function arrangeStatement(columns: FileColumn[]): (string | undefined)[] {
  const names = new Map<FileColumn, string | undefined>()
  const has = (name: Name): boolean => [...names.values()].includes(name)
  const free = (): FileColumn[] => columns.filter((column) => !names.has(column))
  for (const column of columns) {
    if (column.by === 'staff' || (column.by === 'heading' && !isQualified(column))) {
      names.set(column, column.name)
    }
  }
  const offers = free().flatMap((column) => offersOf(column).map((offer) => ({ ...offer, column })))
  for (const { column, role } of offers.sort((one, other) => one.rank - other.rank)) {
    if (names.has(column)) continue
    if (!SINGLE.includes(role) || !has(role)) names.set(column, role)
    else if (TEXTS.includes(role)) names.set(column, 'notes')
  }
  const take = (name: Name, column?: FileColumn): void => {
    if (column && !has(name)) names.set(column, name)
  }
  take(
    'date',
    withMost(free(), ({ shape }) => shape === 'date'),
  )
  // A heading that is not understood may itself say "paid out", so staff are asked for such a column.
  const figures = free().filter(({ cells }) => cells.some(isAmount))
  if (figures.length === 1 && !figures[0]?.heading) take('amount', figures[0])
  if (!has('reference') && !has('description')) take('description', withMost(free(), isReference))
  for (const column of free().filter(saysNothing)) names.set(column, 'unused')
  return columns.map((column) => names.get(column))
}

/** "Amount (EUR)" is an amount, but "Amount (pending)" is not understood. */
function isQualified({ heading, name }: FileColumn): boolean {
  const [, bracketed] = /[([](.*)[)\]]\s*$/.exec(heading.slice(0, 200)) ?? []
  const isMoney = name === 'amount' || name === 'debit'
  return isMoney && bracketed !== undefined && currenciesOf(bracketed).length === 0
}

function offersOf({ heading, cells }: FileColumn): { role: Role; rank: number }[] {
  const bare = currencyWordsIn(heading).reduce(
    (rest, word) => rest.replace(word, '').replace(/\s(in|en)\s*$/, ''),
    heading,
  )
  if (/[([]\s*[-−–]\s*[)\]]/.test(bare)) return []
  const isDates = cells.some(({ shape }) => shape === 'date')
  // "Valuta" is a date in German and a currency in Dutch.
  return rolesOf(bare).filter(({ role }) =>
    role === 'date' ? isDates : role !== 'currency' || !isDates,
  )
}

function withMost(
  columns: FileColumn[],
  fits: (cell: FileCell) => boolean,
): FileColumn | undefined {
  const counts = columns.map(({ cells }) => cells.filter(fits).length)
  const most = Math.max(...counts)
  return most > 0 ? columns[counts.indexOf(most)] : undefined
}

function isAmount(cell: FileCell): boolean {
  return cell.shape === 'number' && !isIdentifier(cell)
}

function isReference({ shape, text }: FileCell): boolean {
  const isAccount = /^[A-Z]{2}\d\d[A-Z\d ]{11,}$/.test(text)
  return shape === 'text' && /\p{L}/u.test(text) && /\d/.test(text) && !isAccount
}

/** An account's number or a bank's id. */
function isIdentifier({ text }: FileCell): boolean {
  const isOneWord = /^[A-Za-z\d][\w/-]*$/.test(text) || /^[A-Z]{2}\d\d( [A-Z\d]{1,4})+$/.test(text)
  return isOneWord && text.replace(/\D/g, '').length > 6
}

/** A date may be that of a return, and a date or a mark that some lines lack may tell which are booked. */
function saysNothing({ heading, cells }: FileColumn): boolean {
  const first = cells[0]?.text ?? ''
  const isDateHeading = heading === '' || rolesOf(heading).some(({ role }) => role === 'date')
  const isFiller = plain(first + heading) === '' && !/[-+−–\p{S}]/u.test(first)
  return (
    cells.every(
      (cell) => cell.shape === 'empty' || (cell.shape !== 'date' && isIdentifier(cell)),
    ) ||
    (isDateHeading && cells.every(({ shape }) => shape === 'date')) ||
    (isFiller && cells.every(({ text }) => text === first))
  )
}
