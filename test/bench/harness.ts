import { application } from '../../server/application.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import type { Database } from '../../src/database/connection.js'
import { openDuebook } from '../../src/opening/open.js'
import type { Context } from '../../src/schema/declarations/context.js'
import { readSettings } from '../../src/settings/read-settings.js'

/** One size of the benchmark: a durable embedded PostgreSQL that holds the shipped application. */
export interface Bench {
  members: number
  /** For scratch files. It also holds the database. */
  folder: string
  /** What `runDuebook` and `startServer` need to reach the database. */
  env: Record<string, string>
  context: Context & { db: Database }
  rows<Row = Record<string, unknown>>(text: string, values?: unknown[]): Promise<Row[]>
  /** Stops PostgreSQL, runs `work`, and starts it again. */
  whileStopped<Result>(work: () => Promise<Result>): Promise<Result>
  close(): Promise<void>
}

export interface Figure {
  work: string
  unit: 'ms' | 'MB' | 'kB'
  ours: number
  /** `'tenth'` stands for the same figure at a tenth of the size. */
  baseline?: number | 'tenth'
  baselineName?: string
  /** The target, as a multiple of the baseline. */
  atMost?: number
  /** The target, as a divisor of the baseline. */
  timesAsFast?: number
}

export type Part = (bench: Bench) => Promise<Figure[]>

export async function openBench(folder: string, members: number): Promise<Bench> {
  const env = { DUEBOOK_DATA: `${folder}/data`, DUEBOOK_JOBS: 'off' }
  const settings = readSettings(env)
  const config = application(settings)
  const open = () =>
    openDuebook({ settings, config, schemaPath: shippedSchemaPath, migrateSchema: true })
  let opened = await open()
  return {
    members,
    folder,
    env,
    get context() {
      return opened.context
    },
    rows: async (text, values) =>
      [await opened.context.db.pool.query(text, values)].flat().at(-1)!.rows,
    async whileStopped(work) {
      await opened.close()
      try {
        return await work()
      } finally {
        opened = await open()
      }
    },
    close: () => opened.close(),
  }
}

/** Moves the database's clock, which then runs on, to the morning of a day. */
export async function setDay(bench: Pick<Bench, 'rows'>, day: string) {
  await bench.rows(`CREATE OR REPLACE FUNCTION duebook.now() RETURNS timestamptz
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$SELECT pg_catalog.now() + interval '${Date.parse(`${day}T09:00Z`) - Date.now()} ms'$$`)
}

/** So that no measurement pays for what an earlier one wrote. */
export async function settle(bench: Pick<Bench, 'rows'>, ...tables: string[]) {
  await bench.rows(`VACUUM ANALYZE ${tables.map((name) => `"${name}"`).join()}`)
  await bench.rows('CHECKPOINT')
}

export async function timed(work: () => Promise<unknown>) {
  const start = performance.now()
  await work()
  return performance.now() - start
}

/** The median of up to 41 runs after a warm-up. Slow work gets 5, or as many as fit in `ms`. */
export async function typical(work: () => Promise<unknown>, ms = 1500) {
  await repeat(work, { least: 1, most: 20, ms: ms / 5 })
  return percentile(await repeat(work, { least: 5, most: 41, ms }), 50)
}

export function timesOf(count: number, work: () => Promise<unknown>) {
  return repeat(work, { least: count, most: count, ms: 0 })
}

async function repeat(
  work: () => Promise<unknown>,
  { least, most, ms }: Record<'least' | 'most' | 'ms', number>,
) {
  const times: number[] = []
  const end = performance.now() + ms
  while (times.length < least || (times.length < most && performance.now() < end)) {
    times.push(await timed(work))
  }
  return times
}

export function percentile(values: number[], percent: number) {
  return values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1]!
}

/** In a command's environment, this has it say at its end what `peakOf` reads. */
export const TELLS_PEAK = {
  NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(
    `process.on('exit', () => console.error('Peak kB', process.resourceUsage().maxRSS))`,
  )}`,
}

/** The most memory that the process had, in MB. */
export function peakOf(stderr: string) {
  return Number(/Peak kB (\d+)/.exec(stderr)![1]) / 1000
}
