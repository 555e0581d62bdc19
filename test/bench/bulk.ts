// Bulk edits and deletes against the plain SQL: npx tsx test/bench/bulk.ts [--rows 3000000]
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { createRunner } from '../../jobs/runner.js'
import { deleteOperation } from '../../src/bulk/delete.js'
import { editOperation } from '../../src/bulk/edit.js'
import type { Operation } from '../../src/bulk/operation.js'
import { applyInBatches } from '../../src/bulk/run.js'
import { clockAt } from '../../src/database/clock.js'
import { connect } from '../../src/database/connection.js'
import { joinEmbeddedServer } from '../../src/database/embedded.js'
import { migrateDuebook } from '../../src/database/migrate.js'
import { readSettings } from '../../src/read-settings.js'
import { countRecords } from '../../src/records/count.js'
import { matching } from '../../src/records/list.js'
import type { ModelDeclaration } from '../../src/schema/define-model.js'
import { loadCatalog } from '../../src/schema/load-catalog.js'
import { modelNamed } from '../../src/schema/row.js'

const TARGET = 3
const rows = Number(
  parseArgs({ options: { rows: { type: 'string', default: '3000000' } } }).values.rows,
)
if (!Number.isInteger(rows) || rows < 10) throw new Error('--rows takes a whole number from 10')

// One more row in ten does not match the filter, and must stay as it is.
const series = `generate_series(1, ${rows + Math.floor(rows / 9)}) n`
const priority = '(n % 10 = 0)::int'
const TABLES = {
  Reading: `CREATE TABLE "Reading" AS SELECT n AS id, 'reading ' || n AS label, ${priority} AS priority FROM ${series};
    ALTER TABLE "Reading" ADD PRIMARY KEY (id)`,
  Entry: `CREATE TABLE "Entry" AS SELECT n AS id, n / 100 AS "accountId", ${priority} AS priority, NULL::int AS "parentId" FROM ${series};
    CREATE TABLE "Account" AS SELECT "accountId" AS id, sum(priority) AS total FROM "Entry" GROUP BY 1 ORDER BY 1;
    ALTER TABLE "Account" ADD PRIMARY KEY (id);
    ALTER TABLE "Entry" ADD PRIMARY KEY (id), ADD FOREIGN KEY ("accountId") REFERENCES "Account" ON DELETE CASCADE;
    ALTER TABLE "Entry" ADD FOREIGN KEY ("parentId") REFERENCES "Entry" ON DELETE CASCADE;
    CREATE INDEX ON "Entry" ("accountId"); CREATE INDEX ON "Entry" ("parentId")`,
}
const trueTotal = 'SELECT coalesce(sum(priority), 0) FROM "Entry" WHERE "accountId" = a.id'
const MEND_TOTALS = `UPDATE "Account" a SET total = (${trueTotal}) WHERE total <> (${trueTotal})`
const account = {
  name: 'Account',
  rollups: { total: { sum: 'priority', over: 'entries' } },
} as ModelDeclaration

const folder = await mkdtemp(join(tmpdir(), 'duebook-bench-'))
const server = await joinEmbeddedServer(folder)
const db = connect(server.url)
try {
  await migrateDuebook(db)
  const settings = readSettings({ DATABASE_URL: server.url })
  const catalog = await loadCatalog(join(import.meta.dirname, 'bulk.prisma'), { models: [account] })
  const context = { db, catalog, settings, ...clockAt(settings.timeZone) }
  const runner = createRunner(context)

  const inBulk = async (operation: Operation) => {
    const where = matching(context, operation.model, { filters: { priority: '0' } })
    const total = await countRecords(context, operation.model, where)
    const { finished } = await runner.startTask(
      {
        name: 'bulk',
        label: operation.label,
        run: (job) => applyInBatches(job, operation, where, total),
      },
      { startedBy: 'Benchmark' },
    )
    const { status, errors } = await finished
    if (status !== 'succeeded') throw new Error(`The job ended as ${status}: ${errors[0]?.message}`)
  }

  const results = []
  for (const name of ['Reading', 'Entry'] as const) {
    const model = modelNamed(catalog, name)
    const totals = name === 'Entry' ? MEND_TOTALS : ''
    const ways = {
      edit: [
        `UPDATE "${name}" SET priority = 5`,
        await editOperation(context, model, 'priority', 5),
      ],
      delete: [`DELETE FROM "${name}"`, deleteOperation(context, model)],
    } as const
    for (const [way, [statement, operation]] of Object.entries(ways)) {
      const plain = await measure(name, () =>
        db.pool.query(`${statement} WHERE priority = 0; ${totals}`),
      )
      const bulk = await measure(name, () => inBulk(operation))
      if (plain.outcome !== bulk.outcome) throw new Error(`${bulk.outcome} is not ${plain.outcome}`)
      const table = name === 'Entry' ? 'with a rollup and a cascade' : 'with no rules'
      results.push({
        case: `${way}, ${table}`,
        'SQL ms': plain.ms,
        'Duebook ms': bulk.ms,
        ratio: Number((bulk.ms / plain.ms).toFixed(2)),
      })
    }
  }
  await runner.stop()
  console.log(`${rows.toLocaleString('en')} rows; the target is a ratio of at most ${TARGET}`)
  console.table(results)
  if (results.some(({ ratio }) => ratio > TARGET)) process.exitCode = 1
} finally {
  await db.close()
  await server.leave()
  await rm(folder, { recursive: true, force: true })
}

/** Each side gets fresh tables, and must leave the same rows and totals. */
async function measure(name: keyof typeof TABLES, work: () => Promise<unknown>) {
  await db.pool.query(`DROP TABLE IF EXISTS "Reading", "Entry", "Account"; ${TABLES[name]}`)
  await db.pool.query('VACUUM ANALYZE')
  await db.pool.query('CHECKPOINT')
  const start = performance.now()
  await work()
  const ms = Math.round(performance.now() - start)
  const totals = name === 'Entry' ? ', (SELECT sum(total) FROM "Account") AS totals' : ''
  const left = await db.pool.query(`SELECT count(*), sum(priority) ${totals} FROM "${name}"`)
  return { ms, outcome: JSON.stringify(left.rows) }
}
