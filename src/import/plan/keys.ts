import { inSentence, listed } from '../../base/words.js'
import type { Field } from '../../schema/catalog/model.js'
import { columnsBehind } from '../../schema/catalog/row.js'
import { quoted } from '../../sheets/reading.js'
import { finderOf } from '../table/names.js'
import type { Key, Part } from './part.js'

/** The wanted key alone, or else the schema's unique keys, the declared ones, and the whole row. */
export function keysOf(
  { model, via, columns, joined }: Omit<Part, 'keys' | 'answers'>,
  wanted: string[] | undefined,
  problems: string[],
): Key[] {
  if (model.declaration.single) return [{ fields: [], columns: [] }]
  const own = [...columns, ...joined].flatMap(({ field }) => field ?? [])
  const given = [...(via ? [via] : []), ...new Set(own)]
  const comparable = given.filter((field) => field.sortable && !field.isList)
  const uniques = model.uniques.flatMap((unique): Key[] => {
    const fields = unique.flatMap(
      (column) => given.find((field) => columnsBehind(field).includes(column)) ?? [],
    )
    return fields.length === unique.length
      ? [{ fields: [...new Set(fields)], columns: unique }]
      : []
  })
  if (wanted) {
    const find = finderOf(columns.map(({ target }) => target))
    const fields = wanted.flatMap((name) => {
      const key = find(name)?.target.key ?? name
      const field = comparable.find(
        (each) => each.name === key || (each.kind === 'reference' && each.from[0]?.name === key),
      )
      if (!field) problems.push(`The key ${quoted(name)} must be a plain field that the file has.`)
      return field ?? []
    })
    const same = uniques.find((unique) => sameFields(unique.fields, fields))
    return [same ?? { ...keyOf(fields), ignoresCase: true }]
  }
  const declared = (model.declaration.imports?.keys ?? []).flatMap((names): Key[] => {
    const fields = comparable.filter(({ name }) => names.includes(name))
    return fields.length === names.length ? [{ ...keyOf(fields), ignoresCase: true }] : []
  })
  const wholeRow = given.filter(
    (field) => field.kind !== 'links' && field.editable !== 'never' && field.widget !== 'secret',
  )
  return [...uniques, ...declared, { ...keyOf(wholeRow), isWholeRow: true }]
}

function sameFields(one: Field[], other: Field[]): boolean {
  return one.length === other.length && one.every((field) => other.includes(field))
}

function keyOf(fields: Field[]): Key {
  return { fields, columns: [...new Set(fields.flatMap(columnsBehind))] }
}

export function keyInWords({ fields, isWholeRow }: Key): string {
  if (isWholeRow) return 'all their values'
  return listed(fields.map(({ label }) => inSentence(label))) || 'single record'
}
