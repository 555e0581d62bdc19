import { Refusal } from '../../base/refusal.js'
import { join, raw, sql, type Sql } from '../../database/sql.js'
import { isMoney } from '../../schema/catalog/list-options.js'
import type { Field, Model } from '../../schema/catalog/model.js'
import { rowOf, valueOf, type Row } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { matchingNow, type Criteria } from './list.js'

/** By field. Amounts without a currency have a sum of their own. */
export type Sums = Record<string, { currency: string | null; amount: string }[]>

/** Exact sums over all the rows of a list, in one pass for each field that holds a currency. */
export async function sumsOf(
  context: Context,
  model: Model,
  criteria: Criteria,
  fields: Field[],
): Promise<Sums> {
  const other = fields.find((field) => !isMoney(field))
  if (other) throw new Refusal(`"${other.name}" is not an amount of money.`)
  const where = await matchingNow(context, model, criteria)
  const row: Row = { ...rowOf(model), reach: 'all' }
  const plain = (field?: Field): Sql =>
    field?.kind === 'column' || field?.kind === 'computed'
      ? valueOf(context, row, field)
      : sql`NULL`
  const sums: Sums = {}
  for (const name of new Set(fields.map(({ currency = '' }) => currency))) {
    const amounts = fields.filter(({ currency }) => currency === name)
    const totals = amounts.map(
      (field, index) => sql`sum(${plain(field)}::numeric)::text AS ${raw(`v${index}`)}`,
    )
    const found = await context.db.query<Record<string, string | null>>(sql`
      SELECT ${plain(model.fields.get(name))}::text AS currency, ${join(totals)}
      FROM ${row.source} WHERE ${where(row)} GROUP BY 1 ORDER BY 1`)
    amounts.forEach((field, index) => {
      sums[field.name] = found.flatMap(({ currency = null, [`v${index}`]: amount }) =>
        amount ? [{ currency, amount }] : [],
      )
    })
  }
  return sums
}
