import type { Readable } from '../../sheets/cells/column.js'
import { LONGEST_HEADING, plainName } from '../../sheets/cells/plain-name.js'

/** What a column of a file can be mapped to. */
export interface Target {
  name: string
  label: string
  aliases: string[]
  /** For a related record's field: its own name and label, which count for more than an alias. */
  shortNames?: string[]
  field: Readable
  /** Targets that fill the same field share it, and the one listed first is used. */
  group: string
  /** It is known, but not imported. */
  isReadOnly?: boolean
}

export interface Found<Kind> {
  target: Kind
  /** Lower is closer. */
  distance: number
}

/** A field's name comes before a label, and a label before an alias. */
export function finderOf<Kind extends Target>(
  targets: Kind[],
): (heading: string) => Found<Kind> | undefined {
  const exact = new Map<string, Found<Kind>>()
  const plain = new Map<string, Found<Kind>>()
  const ways = [
    ({ name }: Kind) => [name],
    ({ label }: Kind) => [label],
    ({ aliases, shortNames }: Kind) => (shortNames ? [] : aliases),
    ({ shortNames = [] }: Kind) => shortNames,
    ({ aliases }: Kind) => aliases,
  ]
  for (const isReadOnly of [false, true]) {
    ways.forEach((namesOf, way) => {
      for (const target of targets.filter((each) => !!each.isReadOnly === isReadOnly)) {
        if (way === 0 && !isReadOnly) exact.set(target.name, { target, distance: 0 })
        for (const name of namesOf(target).map(plainName)) {
          if (name && !plain.has(name)) plain.set(name, { target, distance: way + 1 })
        }
      }
    })
  }
  return (heading) =>
    exact.get(heading) ??
    plain.get(plainName(heading)) ??
    plain.get(plainName(heading.slice(0, LONGEST_HEADING).replace(/[([].*[)\]]\s*$/, '')))
}
