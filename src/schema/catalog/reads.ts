import { clockAt } from '../../database/clock.js'
import { identifier } from '../../database/sql.js'
import type { Catalog, Model } from './model.js'
import { rowOf, scopeOf } from './row.js'

const SOURCE = /\b(?:FROM|JOIN)\s+(?:(?:"[^"]+"|\w+)\.)?("[^"]+"|\w+)/gi

/** Unless a computed field says which other models it reads, they are those that its SQL selects from. */
export function noteWhatIsRead({ models }: Pick<Catalog, 'models'>, model: Model): void {
  const scope = scopeOf(clockAt('UTC'), rowOf(model))
  for (const field of model.fields.values()) {
    if (field.kind !== 'computed' || field.reads) continue
    const tables = [...field.sql(scope).text.matchAll(SOURCE)].map(([, table]) => table)
    field.reads = [...models.values()]
      .filter(
        ({ tableName }) =>
          tables.includes(tableName) || tables.includes(identifier(tableName).text),
      )
      .filter((other) => other !== model)
      .map(({ name }) => name)
  }
}

/** A declared filter may read the clock, which only its inputs would show. */
export function followsClock(model: Model): boolean {
  const clock = clockAt('UTC')
  const scope = scopeOf(clock, rowOf(model))
  return (
    Object.keys(model.declaration.filters ?? {}).length > 0 ||
    [...model.fields.values()].some(
      (field) => field.kind === 'computed' && field.sql(scope).text.includes(clock.now.text),
    )
  )
}
