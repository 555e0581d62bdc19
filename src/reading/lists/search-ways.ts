// The ways in which a row can match the words of a search.
import { Refusal } from '../../base/refusal.js'
import { may } from '../../base/roles.js'
import { anyOf, sql, type Sql } from '../../database/sql.js'
import type { Column, Field, Model } from '../../schema/catalog/model.js'
import { fieldPath, type FieldPath } from '../../schema/catalog/path.js'
import {
  columnNamed,
  columnOf,
  referenceBack,
  relatedModel,
  rowOf,
  valueOf,
  type Row,
  type Where,
} from '../../schema/catalog/row.js'
import { visible } from '../../schema/catalog/visible.js'
import type { Context } from '../../schema/declarations/context.js'
import { canonicalId, withIds } from '../../values/ids.js'
import { fieldContains, isShort, narrowed } from '../filters/comparisons.js'
import { through } from '../filters/filters.js'

/** One way in which a row can match a word. */
export interface Way {
  where: Where
  hasSubquery: boolean
  isShort?: boolean
  /** For a way through another table: the row's column, and a query for the values that match. */
  lookup?: {
    column: Column
    values: Sql
    rowByRow: Where
    /** Rows with those values only may match. */
    isLoose?: boolean
  }
}

type Step = FieldPath['steps'][number]

interface Place {
  steps: Step[]
  field: Exclude<Field, { target: string }>
}

const LONGEST_SEARCH = 500
const MOST_WORDS = 12
const MOST_HOPS = 3

export function waysByWord(context: Context, model: Model, text: string): Way[][] {
  if (text.length > LONGEST_SEARCH) {
    throw new Refusal(`A search can have at most ${LONGEST_SEARCH} characters.`)
  }
  // A whole title may be pasted, with the dots between its parts.
  const words = [...text.matchAll(/"([^"]+)"|\S+/g)]
    .filter(([word], index) => word !== '·' || index === 0)
    .map(([word, phrase]) => phrase ?? word)
  if (words.length === 0) return []
  const places = model.search.flatMap((path) =>
    placesOf(context, fieldPath(context.catalog, model, path)),
  )
  return (words.length > MOST_WORDS ? [text.trim()] : words).map((word) => {
    const ways = waysTo(context, model, places, word).map((way) => ({
      ...way,
      isShort: isShort(word),
    }))
    const isId = words.length === 1 && canonicalId(model, word)
    return isId ? [...ways, { where: withIds(model, [word]), hasSubquery: false }] : ways
  })
}

/** A relation is searched by the titles of its records. */
function placesOf(context: Context, { steps, field }: Pick<FieldPath, 'steps' | 'field'>): Place[] {
  if (steps.some(({ model }) => !may(context.staff, model.name, 'viewer'))) return []
  if (!('via' in field) && (field.kind === 'column' || field.kind === 'computed')) {
    return [{ steps, field }]
  }
  if (steps.length >= MOST_HOPS) return []
  const model = relatedModel(context.catalog, field)
  const further = [...steps, { relation: field, model }]
  return model.title.flatMap((part) => placesOf(context, { steps: further, field: part }))
}

/** The fields of one table are one way, so that it is searched once. */
function waysTo(context: Context, model: Model, places: Place[], word: string): Way[] {
  const pathOf = ({ steps }: Place): string => steps.map(({ relation }) => relation.name).join('.')
  return [...new Set(places.map(pathOf))].flatMap((path) => {
    const there = places.filter((place) => pathOf(place) === path)
    return (path ? relatedWay : ownWays)(context, model, there, word)
  })
}

function hasWord(context: Context, places: Place[], word: string): Where {
  return (row) =>
    anyOf(
      places.map(({ field }) =>
        fieldContains(row.model, field, valueOf(context, row, field), word),
      ),
    )
}

function ownWays(context: Context, model: Model, places: Place[], word: string): Way[] {
  const narrow = narrowed(model, word)
  const inside = places.filter(({ field }) => narrow?.fields.includes(field.name))
  const rest = places.filter((place) => !inside.includes(place))
  const hasSubquery = rest.some(({ field }) => field.kind !== 'column')
  const plain = { where: hasWord(context, rest, word), hasSubquery }
  if (!narrow || inside.length === 0) return [plain]
  const where = hasWord(context, inside, word)
  const column = columnNamed(model, narrow.by)
  const lookup = { column, values: narrow.values, rowByRow: where, isLoose: true }
  return [plain, { where, hasSubquery: false, lookup }]
}

function relatedWay(context: Context, model: Model, places: Place[], word: string): Way {
  const [first, ...further] = places[0]!.steps as [Step, ...Step[]]
  const matches = through(context, further, hasWord(context, places, word))
  const where = through(context, [first], matches)
  const tie = tieOf(context, model, first)
  if (!tie) return { where, hasSubquery: true }
  const matchesOf = (other: Row): Sql => sql`
    SELECT ${columnOf(other, tie.theirs)} FROM ${other.source}
    WHERE ${visible(context)(other)} AND ${matches(other)}`
  // OFFSET keeps PostgreSQL from hashing all the related rows that match.
  const rowByRow: Where = (row) => {
    const other = rowOf(first.model, row.depth + 1)
    return sql`EXISTS (${matchesOf(other)}
      AND ${columnOf(other, tie.theirs)} = ${columnOf(row, tie.own)} OFFSET 0)`
  }
  const values = matchesOf(rowOf(first.model))
  return { where, hasSubquery: true, lookup: { column: tie.own, values, rowByRow } }
}

/** The two columns that tie a relation, if there are just two and they hold the same values. */
function tieOf(
  { catalog }: Context,
  model: Model,
  { relation, model: other }: Step,
): { own: Column; theirs: Column } | undefined {
  const isChildren = 'via' in relation
  const reference = isChildren ? referenceBack(catalog, relation) : relation
  if (reference.kind !== 'reference' || reference.from.length > 1) return undefined
  const [from] = reference.from
  const to = columnNamed(isChildren ? model : other, reference.to.join())
  if (from?.sqlType !== to.sqlType) return undefined
  return isChildren ? { own: to, theirs: from } : { own: from, theirs: to }
}
