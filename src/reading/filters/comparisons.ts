// How a filter's text is held against one value, by the value's type.
import { Refusal } from '../../base/refusal.js'
import { raw, sql, type Sql } from '../../database/sql.js'
import { startOfDay } from '../../database/start-of-day.js'
import { withoutAccents } from '../../database/unaccent.js'
import type { Column, ComputedField, Model } from '../../schema/catalog/model.js'
import type { Context } from '../../schema/declarations/context.js'
import type { NarrowedSearch } from '../../schema/declarations/define-model.js'
import type { Scalar } from '../../schema/declarations/description.js'
import { parseScalar, storable } from '../../values/parse.js'
import { asText, scalarToStored } from '../../values/stored.js'
import { parseDate } from '../../values/times.js'

export const OPERATORS = ['any', 'is', 'not', 'from', 'to', 'empty'] as const
export type Operator = (typeof OPERATORS)[number]

/** A field that is no relation. */
export type Plain = Column | ComputedField

// A plus sign that was not encoded in a URL arrives as a space.
const RELATIVE_DAY = /^today(?:([+ -])(\d{1,5}))?$/
const DATE_LENGTH = 10
const UUID_DIGITS = 32
const TRIGRAM = 3
const CASTS: Record<string, string | undefined> = {
  integer: 'bigint',
  bigint: 'bigint',
  decimal: 'numeric',
}

export function comparison(
  context: Context,
  { model, field }: { model: Model; field: Plain },
  value: Sql,
  operator: Operator,
  text: string,
): Sql {
  if (field.type === 'bytes') throw new Refusal('A file can only be empty or not.')
  if (isTime(field)) return timeComparison(context, field, value, operator, text)
  const shown = field.isList ? sql`${value}::text` : asText(field, value)
  if (asksForPart(field, operator, text)) return fieldContains(model, field, shown, text)
  if (isWords(field)) return sql`${shown} ${sign(operator)} ${storable(text)}`
  const given = scalarToStored(field, parsed(context, field, text))
  // PostgreSQL makes a join of a bare EXISTS, and not of one that is compared with a value.
  if (field.type === 'boolean' && !isRange(operator)) {
    return given === 'true' ? value : sql`NOT ${value}`
  }
  // A computed decimal may be of the type money, which compares with no other.
  const own = field.kind === 'computed' && field.type === 'decimal' ? sql`${value}::numeric` : value
  const cast = field.kind === 'column' && field.sqlType === 'money' ? 'money' : CASTS[field.type]
  return sql`${own} ${sign(operator)} ${given}${raw(cast ? `::${cast}` : '')}`
}

/** Whether the comparison is with the one value that `parsed` gives, and no part, range or day. */
export function isEquality(field: Plain, operator: Operator, text: string): boolean {
  if (isRange(operator) || asksForPart(field, operator, text)) return false
  if (!isTime(field)) return true
  return !RELATIVE_DAY.test(text) && text.length > DATE_LENGTH === (field.type === 'instant')
}

function isTime({ type }: Plain): boolean {
  return type === 'date' || type === 'instant'
}

/** A day stands for all its instants in the organisation's zone. */
function timeComparison(
  context: Context,
  field: Plain,
  value: Sql,
  operator: Operator,
  text: string,
): Sql {
  const [relative, direction, days = '0'] = RELATIVE_DAY.exec(text) ?? []
  if (field.type === 'instant' && !relative && text.length > DATE_LENGTH) {
    return sql`${value} ${sign(operator)} ${parsed(context, field, text)}::timestamptz`
  }
  const day = relative
    ? sql`(${context.today} + ${direction === '-' ? -days : +days}::integer)`
    : sql`${parseDate(text.replace(/T.*/, ''))}::date`
  if (field.type === 'date') return sql`${value} ${sign(operator)} ${day}`
  const after = sql`${value} >= ${startOfDay(context, day)}`
  const before = sql`${value} < ${startOfDay(context, sql`${day} + 1`)}`
  return operator === 'from' ? after : operator === 'to' ? before : sql`${after} AND ${before}`
}

export function asksForPart(field: Plain, operator: Operator, text: string): boolean {
  const isPartOfUuid = field.type === 'uuid' && text.length < UUID_DIGITS
  return operator === 'any' && (isWords(field) || isPartOfUuid)
}

function isWords({ type, choices }: Plain): boolean {
  return type === 'json' || (type === 'text' && !choices)
}

/** Ignores case, and takes `%` and `_` as text. */
export function contains(value: Sql, text: string): Sql {
  return sql`duebook.ilike(${value}::text, ${`%${storable(text).replace(/[\\%_]/g, '\\$&')}%`})`
}

/** For a field of a model. In text it also ignores accents, and takes ß for ss and ø for o. */
export function fieldContains(
  { heedsAccents }: Model,
  field: Pick<Plain, 'kind' | 'type'>,
  value: Sql,
  text: string,
): Sql {
  const isPlain = heedsAccents || field.type !== 'text'
  const wanted = isPlain ? sql`${storable(text)}::text` : withoutAccents(sql`${storable(text)}`)
  const part = sql`regexp_replace(${wanted}, '[\\\\%_]', '\\\\\\&', 'g')`
  const matches = isPlain
    ? contains(value, text)
    : sql`duebook.ilike(${withoutAccents(value)}, '%' || ${part} || '%')`
  if (!isShort(text) || field.kind !== 'column') return matches
  // No index serves it, and ASCII is compared ten times as fast without Unicode's rules.
  return sql`CASE WHEN octet_length(${value}::text) = length(${value}::text)
    THEN strpos(lower(${value}::text COLLATE "C"), duebook.lower(${wanted}) COLLATE "C") > 0
    ELSE ${matches} END`
}

/** Where the model's declaration says that a word may stand. */
export function narrowed(model: Model, word: string): NarrowedSearch | undefined {
  return model.declaration.narrowSearch?.(word, (text) =>
    fieldContains(model, { kind: 'column', type: 'text' }, text, word),
  )
}

/** Too short for a trigram index. */
export function isShort(text: string): boolean {
  return [...text].length < TRIGRAM
}

function sign(operator: Operator): Sql {
  return raw(operator === 'from' ? '>=' : operator === 'to' ? '<=' : '=')
}

export function parsed({ timeZone }: Context, field: Plain, text: string): Scalar {
  const sqlType = field.kind === 'column' && field.type === 'time' ? field.sqlType : undefined
  return parseScalar({ type: field.type, choices: field.choices, sqlType }, text, timeZone)
}

export function isRange(operator: Operator): boolean {
  return operator === 'from' || operator === 'to'
}
