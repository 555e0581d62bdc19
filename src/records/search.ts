import type { Context } from '../context.js'
import { allOf, anyOf, join, sql, type Sql } from '../database/sql.js'
import { Refusal } from '../refusal.js'
import type { Field, Model } from '../schema/model.js'
import { fieldPath, type FieldPath } from '../schema/path.js'
import { columnOf, modelNamed, rowOf, valueOf, type Where } from '../schema/row.js'
import { may } from '../staff/roles.js'
import { contains } from './conditions.js'
import { through } from './filters.js'
import { canonicalId, withIds } from './ids.js'

const LONGEST_SEARCH = 500
const MOST_WORDS = 12
const MOST_HOPS = 3

/** Each word, or phrase in quotes, must stand in one of the model's searched fields. */
export function matchingSearch(context: Context, model: Model, text: string): Where {
  if (text.length > LONGEST_SEARCH) {
    throw new Refusal(`A search can have at most ${LONGEST_SEARCH} characters.`)
  }
  const words = [...text.matchAll(/"([^"]+)"|\S+/g)].map(([word, phrase]) => phrase ?? word)
  if (words.length === 0) return () => sql`TRUE`
  const places = model.search.flatMap((path) =>
    placesOf(context, fieldPath(context.catalog, model, path)),
  )
  const terms = (words.length > MOST_WORDS ? [text.trim()] : words).map((word) => {
    const ways = places.map(({ steps, field }) =>
      through(context, steps, (row) => contains(valueOf(context, row, field), word)),
    )
    if (words.length === 1 && canonicalId(model, word)) ways.push(withIds(model, [word]))
    return anyWay(
      model,
      ways,
      places.some(({ steps }) => steps.length > 0),
    )
  })
  return (row) => allOf(terms.map((term) => term(row)))
}

interface Place {
  steps: FieldPath['steps']
  field: Exclude<Field, { target: string }>
}

/** A relation is searched by the titles of its records. */
function placesOf(context: Context, { steps, field }: Pick<FieldPath, 'steps' | 'field'>): Place[] {
  if (steps.some(({ model }) => !may(context.staff, model.name, 'viewer'))) return []
  if (!('via' in field) && (field.kind === 'column' || field.kind === 'computed')) {
    return [{ steps, field }]
  }
  if (steps.length >= MOST_HOPS) return []
  const model = modelNamed(context.catalog, 'via' in field ? field.model : field.target)
  const further = [...steps, { relation: field, model }]
  return model.title.flatMap((part) => placesOf(context, { steps: further, field: part }))
}

/** PostgreSQL can use no index for an OR across tables, and one for each part of a UNION. */
function anyWay(model: Model, ways: Where[], crossesTables: boolean): Where {
  return (row) => {
    if (!crossesTables || ways.length < 2 || model.isView) return anyOf(ways.map((way) => way(row)))
    const inner = rowOf(model, row.depth + 1)
    const key = (of: typeof row): Sql => join(model.key.map((column) => columnOf(of, column)))
    const parts = ways.map(
      (way) => sql`SELECT ${key(inner)} FROM ${inner.source} WHERE ${way(inner)}`,
    )
    return sql`(${key(row)}) IN (${join(parts, ' UNION ALL ')})`
  }
}
