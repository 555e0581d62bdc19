// Which rows the `purge` job is to delete.
import { Refusal } from '../base/refusal.js'
import type { Clock } from '../database/clock.js'
import { anyOf, sql } from '../database/sql.js'
import type { Catalog, Column, Model } from '../schema/catalog/model.js'
import {
  columnNamed,
  columnOf,
  having,
  modelNamed,
  referenceBack,
  type Where,
} from '../schema/catalog/row.js'
import type { ModelDeclaration } from '../schema/declarations/define-model.js'
import type { Duration } from '../schema/declarations/define-rules.js'

export interface Purge {
  model: Model
  /** What its rows are, as an adjective. */
  state: 'expired' | 'deleted'
  at: Column
  graceSeconds: number
}

const SECONDS = new Map([
  ['days', 86_400],
  ['hours', 3600],
  ['minutes', 60],
])
const LONGEST_GRACE = 1000 * 365 * 86_400

export function purgeButton(model: Model): Partial<ModelDeclaration> {
  if (purgesOf(model).length === 0 || model.declaration.actions?.purgeNow) return {}
  const help = 'Deletes for good what is past its grace time. This also happens by itself.'
  return { actions: { purgeNow: { job: 'purge', help } } }
}

export function purgesOf(model: Model): Purge[] {
  const { expires, softDelete } = model.declaration
  return (
    [
      ['expired', expires],
      ['deleted', softDelete],
    ] as const
  ).flatMap(([state, rule]) =>
    rule?.purgeAfter
      ? [
          {
            model,
            state,
            at: columnNamed(model, rule.at),
            graceSeconds: secondsOf(model, rule.purgeAfter),
          },
        ]
      : [],
  )
}

function secondsOf({ name, isView }: Model, grace: Duration): number {
  if (isView) throw new Refusal(`${name} is a view, which cannot be purged.`)
  const parts = Object.entries(grace).map(([unit, count]) => count * (SECONDS.get(unit) ?? NaN))
  const seconds = parts.reduce((sum, part) => sum + part, 0)
  if (parts.length > 0 && seconds >= 0 && seconds <= LONGEST_GRACE) return seconds
  throw new Refusal(
    `"purgeAfter" of ${name} takes days, hours or minutes from 0 up, such as { days: 7 }.`,
  )
}

export function isDue({ now, timeZone }: Clock, { at, graceSeconds }: Purge): Where {
  const instant = sql`(${now} - make_interval(secs => ${graceSeconds}))`
  const limit =
    at.type === 'date' ? sql`(${instant} AT TIME ZONE ${timeZone}::text)::date` : instant
  return (row) => sql`${columnOf(row, at)} <= ${limit}`
}

/** True for a row that the schema keeps for as long as others refer to it. */
export function isNeeded(catalog: Pick<Catalog, 'models'>, model: Model): Where {
  const dependants = [...model.children.values()].filter(
    (children) =>
      !modelNamed(catalog, children.model).isView &&
      ['Restrict', 'NoAction'].includes(referenceBack(catalog, children).onDelete),
  )
  return (row) =>
    anyOf(dependants.map((children) => having(catalog, children, () => sql`TRUE`)(row)))
}
