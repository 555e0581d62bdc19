import { Refusal } from '../../base/refusal.js'
import { listed } from '../../base/words.js'
import { plainName } from '../../sheets/cells/plain-name.js'
import { quoted } from '../../sheets/reading.js'
import { finderOf, type Found, type Target } from './names.js'

export interface Mapping<Kind> {
  /** For each column of the file. */
  mapped: (Kind | undefined)[]
  /** For each column that is left out, why. */
  skipped: (Skip | undefined)[]
  /** While there is one, nothing is imported. */
  problems: string[]
}

export type Skip = 'unknown' | 'readOnly' | 'second' | 'chosen'

/** The column that a file of rejected rows gains. */
export const PROBLEM_COLUMN = 'Import problem'

const CHOSEN = -1
const MOST_NAMED = 20
const REASONS: [Skip, string][] = [
  ['unknown', 'no field has such a name'],
  ['readOnly', 'computed or read-only'],
  ['second', 'another column gives the same field'],
]

export function mapColumns<Kind extends Target>(
  headers: string[],
  targets: Kind[],
  wishes: Record<string, string>,
): Mapping<Kind> {
  const find = finderOf(targets)
  const chosen = chosenByIndex(headers, wishes)
  const found = headers.map((header, index): Found<Kind> | undefined => {
    const name = chosen.get(index)
    if (name === undefined) return find(header)
    const target = find(name)?.target
    if (name && !target) throw new Refusal(`There is no field named ${quoted(name)}.`)
    return target && { target, distance: CHOSEN }
  })
  const rank = ({ target, distance }: Found<Kind>): number =>
    distance === CHOSEN ? CHOSEN : targets.indexOf(target) + distance / 10
  const problems = new Set<string>()
  const skipped = found.map((own, index): Skip | undefined => {
    const header = headers[index]
    if (!own) return chosen.has(index) || header === PROBLEM_COLUMN ? 'chosen' : 'unknown'
    if (own.target.isReadOnly) return 'readOnly'
    const rivals = found.filter((other) => other?.target.group === own.target.group)
    if (rivals.some((other) => other && rank(other) < rank(own))) return 'second'
    const equals = found.flatMap((other, at) =>
      other && rivals.includes(other) && rank(other) === rank(own) ? [nameOf(headers, at)] : [],
    )
    if (equals.length > 1) {
      problems.add(sameField(equals))
    }
    return undefined
  })
  const mapped = found.map((own, index) => (skipped[index] ? undefined : own?.target))
  return { mapped, skipped, problems: [...problems] }
}

export function chosenByIndex(
  headers: string[],
  wishes: Record<string, string>,
): Map<number, string> {
  const pairs = Object.entries(wishes).map(([column, name]): [number, string] => {
    const index = /^#\d+$/.test(column)
      ? Number(column.slice(1)) - 1
      : headers.findIndex((header) => plainName(header) === plainName(column))
    if (headers[index] === undefined) throw new Refusal(`The file has no column ${quoted(column)}.`)
    return [index, name]
  })
  return new Map(pairs)
}

export function notesOnColumns(headers: string[], skipped: (Skip | undefined)[]): string[] {
  return REASONS.flatMap(([skip, reason]) => {
    const names = skipped.flatMap((each, at) => (each === skip ? [nameOf(headers, at)] : []))
    const more = names.length > MOST_NAMED ? [`${names.length - MOST_NAMED} more`] : []
    const shown = listed([...names.slice(0, MOST_NAMED), ...more])
    return names.length > 0 ? [`Not imported (${reason}): ${shown}.`] : []
  })
}

export function sameField(columns: string[]): string {
  return `The columns ${listed(columns)} give the same field. Leave out all but one.`
}

export function nameOf(headers: string[], index: number): string {
  return headers[index] ? quoted(headers[index]) : `column ${index + 1}`
}
