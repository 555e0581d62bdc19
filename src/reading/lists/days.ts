import { Refusal } from '../../base/refusal.js'
import { sql, type Sql } from '../../database/sql.js'
import { startOfDay } from '../../database/start-of-day.js'
import type { Model } from '../../schema/catalog/model.js'
import { shownField } from '../../schema/catalog/presentation.js'
import { rowOf, valueOf } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { parseDate } from '../../values/times.js'
import { matchingNow, type Criteria } from './list.js'

const DAYS = 42

/** How many of a list's records its calendar has on each day, for six weeks from `firstDay`. */
export async function countByDay(
  context: Context,
  model: Model,
  criteria: Criteria,
  firstDay: string,
): Promise<Record<string, number>> {
  const { calendar } = model.declaration
  if (!calendar) throw new Refusal(`${model.pluralLabel} have no calendar.`)
  const where = await matchingNow(context, model, criteria)
  const row = rowOf(model)
  const first = sql`${parseDate(firstDay)}::date`
  const after = sql`(${first} + ${DAYS}::integer)`
  const end = (name: string, isLast: boolean): Record<'value' | 'day' | 'first' | 'after', Sql> => {
    const field = shownField(model, name)
    if (field.kind !== 'column' && field.kind !== 'computed') throw new Error(`${name} is no day`)
    const value = valueOf(context, row, field)
    if (field.widget === 'lastDay')
      return {
        value,
        day: sql`(${value} - 1)`,
        first: sql`(${first} + 1)`,
        after: sql`(${after} + 1)`,
      }
    if (field.type === 'date') return { value, day: value, first, after }
    // What ends at midnight is not on the day that then begins.
    const instant = isLast ? sql`(${value} - interval '1 millisecond')` : value
    return {
      value,
      day: sql`(${instant}::timestamptz AT TIME ZONE ${context.timeZone}::text)::date`,
      first: startOfDay(context, first),
      after: startOfDay(context, after),
    }
  }
  const from = end(calendar.from, false)
  const to = calendar.to ? end(calendar.to, true) : from
  const days = await context.db.query<{ day: string; count: number }>(sql`
    WITH spans (starts, ends, count) AS (
      SELECT greatest(${from.day}, ${first}), least(greatest(${from.day}, ${to.day}), ${after} - 1), count(*)
      FROM ${row.source}
      WHERE ${where(row)} AND ${from.value} < ${from.after}
        AND (${from.value} >= ${from.first} OR ${to.value} >= ${to.first})
      GROUP BY 1, 2)
    SELECT to_char(starts + step, 'YYYY-MM-DD') AS day, sum(count)::integer AS count
    FROM spans, generate_series(0, ends - starts) step GROUP BY 1 ORDER BY 1`)
  return Object.fromEntries(days.map(({ day, count }) => [day, count]))
}
