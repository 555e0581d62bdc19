import { Refusal } from '../../base/refusal.js'
import { listed } from '../../base/words.js'
import { allOf, anyOf, sql } from '../../database/sql.js'
import type { Model } from '../../schema/catalog/model.js'
import { fieldPath, type FieldPath } from '../../schema/catalog/path.js'
import { having, type Where } from '../../schema/catalog/row.js'
import { visible } from '../../schema/catalog/visible.js'
import type { Context } from '../../schema/declarations/context.js'
import { permit } from '../permit.js'
import { isRange, OPERATORS, type Operator } from './comparisons.js'
import { condition, needsSubquery } from './conditions.js'
import type { Criterion } from './criterion.js'
import { declaredCriterion, type Asked } from './declared-filters.js'

/** By `GROUP|PATH~~OPERATOR`, of which only the path is needed. Of several values any may hold. */
export type Filters = Record<string, string | string[]>

const KEY = /^(?:(\w{1,20})(?:-\d{1,2})?\|)?([^~|]+)(?:~~(.*))?$/s
const MOST_FILTERS = 50
const MOST_VALUES = 500

export function readFilters(context: Context, model: Model, filters: Filters): Criterion[] {
  const entries = Object.entries(filters)
  if (entries.length > MOST_FILTERS)
    throw new Refusal(`Use at most ${MOST_FILTERS} filters at once.`)
  const declared = new Map<string, Asked>()
  const criteria = entries.flatMap(([key, given]) => {
    const [, group, name = key, suffix] = KEY.exec(key) ?? []
    const values = [given].flat().filter((value) => value !== '')
    if (Object.hasOwn(model.declaration.filters ?? {}, name)) {
      const whole = key.replace(/~~.*/s, '')
      const asked = declared.get(whole) ?? { key: whole, group, name, given: new Map() }
      if (values.length > 0)
        declared.set(whole, { ...asked, given: asked.given.set(suffix, values) })
      return []
    }
    const operator = suffix ?? 'any'
    const path = fieldPath(context.catalog, model, name)
    for (const step of path.steps) permit(context, step.model, 'viewer')
    if (!isOperator(operator)) {
      const endings = listed(
        OPERATORS.map((known) => `~~${known}`),
        'disjunction',
      )
      throw new Refusal(`A filter can end in ${endings}, not in "~~${operator}".`)
    }
    if (values.length > MOST_VALUES)
      throw new Refusal(`A filter takes at most ${MOST_VALUES} values.`)
    return values.length === 0 ? [] : [{ key, group, path, operator, values }]
  })
  return [
    ...criteria,
    ...[...declared.values()].map((asked) => declaredCriterion(context, model, asked)),
  ]
}

function isOperator(name: string): name is Operator {
  return (OPERATORS as readonly string[]).includes(name)
}

/** Both ends of a range, or of any path through a list, must hold for the same related row. */
export function matchingAll(context: Context, model: Model, criteria: Criterion[]): Where {
  const groups = new Map<string | undefined, Map<string, Criterion[]>>()
  for (const criterion of criteria) {
    const terms = groups.get(criterion.group) ?? new Map<string, Criterion[]>()
    const term = termOf(criterion)
    groups.set(criterion.group, terms.set(term, [...(terms.get(term) ?? []), criterion]))
  }
  const named = criteria
    .filter(({ path }) => path.steps.length === 0)
    .map(({ path }) => path.field.name)
  const parts = [...groups].map(([group, terms]): Where => {
    const wheres = [...terms.values()].map((term) => termWhere(context, term))
    return (row) => (group === undefined ? allOf : anyOf)(wheres.map((where) => where(row)))
  })
  const where: Where = (row) =>
    allOf([visible(context, named)(row), ...parts.map((part) => part(row))])
  where.isComputed = criteria.some(
    ({ path: { field } }) => 'kind' in field && field.kind === 'computed',
  )
  where.hasSubquery =
    hidesByDeclaredSql(model) || criteria.some((criterion) => needsSubquery(context, criterion))
  return where
}

/** The flag of a soft delete reads only its own column. */
function hidesByDeclaredSql({
  declaration: { hideWhen = [], softDelete },
  fields,
}: Model): boolean {
  return hideWhen.some(
    (name) => fields.get(name)?.kind === 'computed' && !(softDelete && name === 'isDeleted'),
  )
}

function termOf({ group, path, operator, key }: Criterion): string {
  const relations = path.steps.map(({ relation }) => relation.name).join('.')
  if (group === undefined) return relations
  return isRange(operator) ? key.replace(/~~.*/s, '') : key
}

function termWhere(context: Context, term: Criterion[]): Where {
  const wheres = term.map((criterion) => condition(context, criterion))
  const all: Where = (row) => allOf(wheres.map((where) => where(row)))
  const named = term.map(({ path }) => path.field.name)
  return through(context, term[0]?.path.steps ?? [], all, named)
}

/** Hidden rows are passed over, but for those at the end that a flag among `named` hides. */
export function through(
  context: Context,
  steps: FieldPath['steps'],
  where: Where,
  named: string[] = [],
): Where {
  return steps.reduceRight<Where>((inner, { relation }, index) => {
    const isShown = visible(context, index === steps.length - 1 ? named : [])
    return having(context.catalog, relation, (row) => sql`${isShown(row)} AND ${inner(row)}`)
  }, where)
}
