import { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { to as copyTo } from 'pg-copy-streams'
import type { Transaction } from '../../src/database/queryable.js'
import { exportRecords } from '../../src/export/export-records.js'
import { planImport } from '../../src/import/plan/plan.js'
import { runImport } from '../../src/import/run-import.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import { withPrisma } from '../../src/storing/prisma.js'
import { percentile, settle, timed, type Bench, type Figure } from './harness.js'

// The loop's time is in proportion to its rows, so it is timed on some and scaled to all.
const LOOP_ROWS = 3000
const WARM_UP_ROWS = 500
const ROUNDS = 3

const people = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, at) => ({
    username: `${prefix}${at}`,
    email: `${prefix}${at}@example.org`,
    fullName: `Sample Member ${at}`,
  }))

export async function importExport(bench: Bench): Promise<Figure[]> {
  return [...(await exporting(bench)), ...(await importing(bench))]
}

async function exporting({ context, members }: Bench): Promise<Figure[]> {
  const invoices = modelNamed(context.catalog, 'Invoice')
  const drop = () => new Writable({ write: (_chunk, _encoding, done) => done() })
  const run = (filters: Record<string, string>) =>
    timed(() => exportRecords(context, invoices, { format: 'csv', filters }, drop))
  const copy = async () => {
    const client = await context.db.pool.connect()
    const copied = client.query(copyTo('COPY "Invoice" TO STDOUT (FORMAT csv, HEADER)'))
    return timed(() => pipeline(copied, drop())).finally(() => client.release())
  }
  const tenth = await run({ 'id~~to': String(members) })
  const rounds: { ours: number; bare: number }[] = []
  while (rounds.length < ROUNDS) rounds.push({ ours: await run({}), bare: await copy() })
  const median = (name: 'ours' | 'bare') =>
    percentile(
      rounds.map((round) => round[name]),
      50,
    )
  const [ours, bare] = [median('ours'), median('bare')]
  const figure = { work: 'Export every invoice as CSV', unit: 'ms', ours } as const
  return [
    { ...figure, baseline: bare, baselineName: 'COPY', atMost: 6 },
    { ...figure, baseline: tenth, baselineName: 'a tenth of them', atMost: 12 },
  ]
}

async function importing(bench: Bench): Promise<Figure[]> {
  await importUsers(bench, 'warm', WARM_UP_ROWS)
  await createEach(bench, 'warmer', WARM_UP_ROWS)
  const loop = ((await createEach(bench, 'loop', LOOP_ROWS)) * bench.members) / LOOP_ROWS
  const tenth = await importUsers(bench, 'tenth', bench.members / 10)
  const ours = await importUsers(bench, 'all', bench.members)
  const figure = { work: 'Import as many users as there are members', unit: 'ms', ours } as const
  return [
    {
      ...figure,
      baseline: loop,
      baselineName: `one Prisma create a row, scaled from ${LOOP_ROWS}`,
      timesAsFast: 10,
    },
    { ...figure, baseline: tenth, baselineName: 'a tenth of them', atMost: 12 },
  ]
}

async function importUsers(bench: Bench, prefix: string, count: number) {
  const { context } = bench
  const lines = people(prefix, count).map((person) => Object.values(person).join())
  const file = Buffer.from(['username,email,fullName', ...lines].join('\n'))
  await settle(bench, 'User', 'Profile')
  return timed(async () => {
    const plan = await planImport(context, modelNamed(context.catalog, 'User'), file, {})
    const { created, summary } = await runImport(context, plan, {})
    if (created !== count) throw new Error(summary)
  })
}

/** On a bare connection, so that each row costs one statement and its commit, as in a script. */
async function createEach({ context }: Bench, prefix: string, count: number) {
  const client = await context.db.pool.connect()
  const site = { datamodel: context.catalog.datamodel, model: 'User', defaultSchema: 'public' }
  return timed(() =>
    withPrisma({ client } as Transaction, site, async (users) => {
      for (const data of people(prefix, count)) await users.create({ data, select: { id: true } })
    }),
  ).finally(() => client.release())
}
