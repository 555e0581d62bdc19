import { inSentence, recordsInWords } from '../../base/words.js'
import { allOf, identifier, join, raw, sql, type Sql } from '../../database/sql.js'
import type { Column, Model } from '../../schema/catalog/model.js'
import { columnOf, rowOf } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { idFrom, idParts } from '../../values/ids.js'
import { parseInput } from '../../values/parse-changes.js'
import { castOf, literalOf } from '../../values/stored.js'
import { keyInWords } from '../plan/keys.js'
import type { Key, Part } from '../plan/part.js'
import { hasErrors, isBlank, unlessRefused, type Draft } from './draft.js'

/** The line that has taken each key, and each record. */
export interface Claims {
  keys: Map<string, number>
  ids: Map<string, number>
}

type Tuple = (string | null)[]

export function claimsFrom(earlier?: Claims): Claims {
  return { keys: new Map(earlier?.keys), ids: new Map(earlier?.ids) }
}

/** Gives each draft the id of its record, if there is one. Of two with one key, the first wins. */
export async function matchRecords(
  context: Context,
  part: Part,
  drafts: Draft[],
  claims: Claims,
): Promise<void> {
  const keyOf = ({ input }: Draft): Key | undefined =>
    part.keys.find((key) => key.isWholeRow || key.fields.every(({ name }) => !isBlank(input[name])))
  const keyed = drafts
    .filter((draft) => !hasErrors(draft))
    .map((draft) => ({ draft, key: keyOf(draft) }))
  for (const { draft, key } of keyed) if (!key) refuseBlankKey(part, draft)
  for (const [place, key] of part.keys.entries()) {
    const tuples = new Map<string, Tuple>()
    const entries = keyed.flatMap(({ draft, key: own }) => {
      // What refers to a record that is yet to come cannot equal a record that is there.
      if (own !== key || (key.isWholeRow && (draft.waits || key.columns.length === 0))) return []
      const tuple = key.columns.map((column) => storedValue(context, draft, column))
      const text = place + JSON.stringify(tuple)
      if (hasErrors(draft)) return []
      tuples.set(text, tuple)
      return [{ draft, text }]
    })
    const found = await recordsWith(context, part.model, key, tuples)
    for (const { draft, text } of entries) {
      const ids = found.get(text) ?? []
      if (key.isWholeRow) takeNext(draft, ids, claims)
      else takeOnly(part, key, draft, ids, key.ignoresCase ? text.toLowerCase() : text, claims)
    }
  }
}

/** A generated id may be blank, for a new record. */
function refuseBlankKey({ keys: [key] }: Part, { input, errors }: Draft): void {
  for (const { name, editable } of key?.fields ?? []) {
    if (editable === 'never' || !isBlank(input[name])) continue
    errors[name] = 'Rows are matched on this column, so it cannot be empty.'
  }
}

function storedValue(context: Context, draft: Draft, column: Column): string | null {
  const { name } = column
  if (column.isList && isBlank(draft.input[name])) return null
  const value =
    draft.foreignKeys[name] ??
    unlessRefused(draft, name, () => parseInput(context, column, draft.input[name], 'file'))
  return literalOf(column, value ?? null)
}

async function recordsWith(
  { db }: Context,
  model: Model,
  key: Key,
  tuples: Map<string, Tuple>,
): Promise<Map<string, string[]>> {
  const found = new Map<string, string[]>()
  if (tuples.size === 0) return found
  const row = rowOf(model)
  const [texts, all] = [[...tuples.keys()], [...tuples.values()]]
  // The key of a model with a single record has no columns.
  const lists = Array.from({ length: key.columns.length || 1 }, (_, at) =>
    all.map((tuple) => tuple[at] ?? null),
  )
  const names = lists.map((_, at) => identifier(`v${at}`))
  const conditions = key.columns.map((column, at): Sql => {
    const [own, given] = [columnOf(row, column), sql`_given.${names[at]}::${castOf(column)}`].map(
      (value) => comparable(column, value),
    )
    if (key.ignoresCase && column.sqlType === 'text')
      return sql`duebook.lower(${own}) = duebook.lower(${given})`
    if (!lists[at]?.includes(null)) return sql`${own} = ${given}`
    return column.nullable
      ? sql`${own} IS NOT DISTINCT FROM ${given}`
      : sql`${given} IS NULL OR ${own} = ${given}`
  })
  // Told how many are given, PostgreSQL would rather fold the case of a whole table than use its index.
  const rows = await db.query<{ place: number; id: string[] }>(sql`
    SELECT _given.place::int, to_json(${idParts(row)}) AS id
    FROM unnest(${join(lists.map((list) => sql`(SELECT ${list}::text[])`))})
      WITH ORDINALITY _given (${join(names)}, place)
    JOIN ${row.source} ON ${allOf(conditions)}
    ORDER BY ${join(model.key.map((column) => sql`${columnOf(row, column)} DESC`))}`)
  for (const { place, id } of rows) {
    const [text, own] = [texts[place - 1] ?? '', idFrom(model, id)]
    if (!found.get(text)?.push(own)) found.set(text, [own])
  }
  return found
}

/** PostgreSQL has no `=` for json and xml. */
function comparable({ sqlType, isList }: Column, value: Sql): Sql {
  const type = sqlType === 'json' ? 'jsonb' : sqlType === 'xml' ? 'text' : undefined
  return type ? sql`${value}::${raw(isList ? `${type}[]` : type)}` : value
}

function takeNext(draft: Draft, ids: string[], claims: Claims): void {
  do draft.id = ids.pop()
  while (draft.id !== undefined && claims.ids.has(draft.id))
  if (draft.id !== undefined) claims.ids.set(draft.id, draft.row.line)
}

function takeOnly(
  { model }: Part,
  key: Key,
  draft: Draft,
  ids: string[],
  text: string,
  claims: Claims,
): void {
  const refuse = (reason: string): void =>
    void (draft.errors[key.fields.at(-1)?.name ?? ''] = reason)
  const [[id], { line }] = [ids, draft.row]
  const earlier = claims.keys.get(text)
  if (earlier !== undefined) return refuse(`Line ${earlier} has the same ${keyInWords(key)}.`)
  claims.keys.set(text, line)
  if (id === undefined) return
  const things = recordsInWords(model, ids.length)
  if (ids.length > 1) return refuse(`${things} have this ${keyInWords(key)}. Match on the ID.`)
  const taker = claims.ids.get(id)
  if (taker !== undefined) return refuse(`Line ${taker} is the same ${inSentence(model.label)}.`)
  claims.ids.set((draft.id = id), line)
  // The key found the record, perhaps in another case, and is no change to it.
  for (const { name, kind } of key.fields) {
    if (kind === 'column') Reflect.deleteProperty(draft.input, name)
  }
}
