// Bulk edits and deletes against plain SQL, in a database of their own.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { createRunner } from '../../jobs/scheduler/runner.js'
import { deleteOperation } from '../../src/bulk/delete.js'
import { editOperation } from '../../src/bulk/edit.js'
import type { Operation } from '../../src/bulk/operation.js'
import { applyInBatches } from '../../src/bulk/run.js'
import { connect } from '../../src/database/connection.js'
import { migrateDuebook } from '../../src/database/migrate.js'
import { loadCatalog } from '../../src/opening/load-catalog.js'
import { countRecords } from '../../src/reading/lists/count.js'
import { matching } from '../../src/reading/lists/list.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import type { ModelDeclaration } from '../../src/schema/declarations/define-model.js'
import { timed, type Bench, type Figure } from './harness.js'

type Context = Bench['context']
type Table = 'Reading' | 'Entry'

const ROWS_FOR_EACH_MEMBER = 3

// One more row in ten does not match the filter, and must stay as it is.
const series = (rows: number) => `generate_series(1, ${rows + Math.floor(rows / 9)}) n`
const priority = '(n % 10 = 0)::int'
const tablesOf = (rows: number) => ({
  Reading: `CREATE TABLE "Reading" AS SELECT n AS id, 'reading ' || n AS label, ${priority} AS priority FROM ${series(rows)};
    ALTER TABLE "Reading" ADD PRIMARY KEY (id)`,
  Entry: `CREATE TABLE "Entry" AS SELECT n AS id, n / 100 AS "accountId", ${priority} AS priority, NULL::int AS "parentId" FROM ${series(rows)};
    CREATE TABLE "Account" AS SELECT "accountId" AS id, sum(priority) AS total FROM "Entry" GROUP BY 1 ORDER BY 1;
    ALTER TABLE "Account" ADD PRIMARY KEY (id);
    ALTER TABLE "Entry" ADD PRIMARY KEY (id), ADD FOREIGN KEY ("accountId") REFERENCES "Account" ON DELETE CASCADE;
    ALTER TABLE "Entry" ADD FOREIGN KEY ("parentId") REFERENCES "Entry" ON DELETE CASCADE;
    CREATE INDEX ON "Entry" ("accountId"); CREATE INDEX ON "Entry" ("parentId")`,
})
const trueTotal = 'SELECT coalesce(sum(priority), 0) FROM "Entry" WHERE "accountId" = a.id'
const MEND_TOTALS = `UPDATE "Account" a SET total = (${trueTotal}) WHERE total <> (${trueTotal})`
const account = {
  name: 'Account',
  rollups: { total: { sum: 'priority', over: 'entries' } },
} as ModelDeclaration

export async function bulk(bench: Bench): Promise<Figure[]> {
  await bench.rows('CREATE DATABASE bulk')
  const db = connect(Object.assign(new URL(bench.context.db.url), { pathname: 'bulk' }).href)
  try {
    await migrateDuebook(db)
    const catalog = await loadCatalog(join(import.meta.dirname, 'bulk.prisma'), {
      models: [account],
    })
    const context = { ...bench.context, db, catalog }
    const rows = bench.members * ROWS_FOR_EACH_MEMBER
    return [
      ...(await compare(context, 'Reading', rows)),
      ...(await compare(context, 'Entry', rows)),
    ]
  } finally {
    await db.close()
  }
}

async function compare(context: Context, name: Table, rows: number) {
  const model = modelNamed(context.catalog, name)
  const [totals, rules] =
    name === 'Entry' ? [MEND_TOTALS, 'a rollup and a cascade'] : ['', 'no rules']
  const ways = [
    [
      'edit',
      `UPDATE "${name}" SET priority = 5`,
      await editOperation(context, model, 'priority', 5),
    ],
    ['delete', `DELETE FROM "${name}"`, deleteOperation(context, model)],
  ] as const
  const figures: Figure[] = []
  for (const [way, statement, operation] of ways) {
    const plain = await measure(context, name, rows, () =>
      context.db.pool.query(`${statement} WHERE priority = 0; ${totals}`),
    )
    const ours = await measure(context, name, rows, () => inBulk(context, operation))
    assert.deepEqual(ours.outcome, plain.outcome)
    const work = `Bulk ${way}, with ${rules}`
    figures.push({
      work,
      unit: 'ms',
      ours: ours.ms,
      baseline: plain.ms,
      baselineName: 'plain SQL',
      atMost: 3,
    })
  }
  return figures
}

/** Each side gets fresh tables, and must leave the same rows and totals. */
async function measure({ db }: Context, name: Table, rows: number, work: () => Promise<unknown>) {
  await db.pool.query(`DROP TABLE IF EXISTS "Reading", "Entry", "Account"; ${tablesOf(rows)[name]}`)
  await db.pool.query('VACUUM ANALYZE')
  await db.pool.query('CHECKPOINT')
  const ms = await timed(work)
  const totals = name === 'Entry' ? ', (SELECT sum(total) FROM "Account") AS totals' : ''
  const left = await db.pool.query(`SELECT count(*), sum(priority) ${totals} FROM "${name}"`)
  return { ms, outcome: left.rows }
}

async function inBulk(context: Context, operation: Operation) {
  const where = matching(context, operation.model, { filters: { priority: '0' } })
  const total = await countRecords(context, operation.model, where)
  const runner = createRunner(context)
  const { finished } = await runner.startTask(
    {
      name: 'bulk',
      label: operation.label,
      run: (job) => applyInBatches(job, operation, where, total),
    },
    { startedBy: 'Benchmark' },
  )
  const { status, errors } = await finished
  await runner.stop()
  assert.equal(status, 'succeeded', errors[0]?.message)
}
