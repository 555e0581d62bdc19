import pg from 'pg'
import { afterAll, beforeAll, beforeEach } from 'vitest'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { clockAt } from '../../src/database/clock.js'
import type { Database } from '../../src/database/connection.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Config } from '../../src/schema/declarations/define-config.js'
import { readSettings } from '../../src/settings/read-settings.js'
import type { Settings } from '../../src/settings/settings.js'
import { createDatabase, type Migrated, type TestDatabase } from './create-database.js'

export { createDatabase }

export interface DatabaseOptions {
  settings?: Partial<Settings>
  /** Another schema. The shipped declarations and tables are then left out. */
  schemaPath?: string
  config?: Config
  migrations?: Migrated
  /** SQL to run first, such as the tables of another schema. */
  setup?: string
  /** Calls `empty()` and frees the clock before each test. */
  emptyBeforeEach?: boolean
}

export interface DatabaseInUse {
  db: Database
  url: string
  context: Context & { db: Database }
  /** Holds `duebook.now()` still for every connection. With no instant it runs again. */
  setClock(instant?: string | Date): Promise<void>
  rows<Row = Record<string, unknown>>(text: string, values?: unknown[]): Promise<Row[]>
  /** Leaves every table as the migrations and `setup` left it, and restarts the sequences. */
  empty(): Promise<void>
}

/** A database for the file or the `describe` block. `db`, `url` and `context` are set in a hook. */
export function useDatabase(options: DatabaseOptions = {}): DatabaseInUse {
  let created: TestDatabase | undefined
  let emptying = ''
  const t = {
    async setClock(instant) {
      const text = instant instanceof Date ? instant.toISOString() : instant
      const now = text ? `${pg.escapeLiteral(text)}::timestamptz` : 'pg_catalog.now()'
      await t.rows(`CREATE OR REPLACE FUNCTION duebook.now() RETURNS timestamptz
        LANGUAGE sql STABLE PARALLEL SAFE AS $$SELECT ${now}$$`)
    },
    rows: async (text, values) => [await t.db.pool.query(text, values)].flat().at(-1)!.rows,
    empty: async () => void (await t.rows(emptying)),
  } as DatabaseInUse

  beforeAll(async () => {
    const migrations = options.migrations ?? (options.schemaPath ? 'duebook' : 'all')
    created = await createDatabase({ migrations })
    t.db = created.db
    t.url = created.url
    if (options.setup) await t.rows(options.setup)
    emptying = await emptyingScript(t)
    t.context = await contextOn(created.db, options)
  })
  if (options.emptyBeforeEach) beforeEach(() => t.empty().then(() => t.setClock()))
  afterAll(() => created?.drop())
  return t
}

/** DELETE with triggers off is far quicker than TRUNCATE on small tables. */
async function emptyingScript(t: DatabaseInUse) {
  const tables = await t.rows<{ name: string }>(`
    SELECT relid::regclass::text AS name FROM pg_stat_user_tables`)
  const steps = ['SET LOCAL session_replication_role = replica']
  for (const { name } of tables) {
    const [kept] = await t.rows<{ json: string }>(`SELECT json_agg(t)::text AS json FROM ${name} t`)
    steps.push(`DELETE FROM ${name}`)
    if (!kept?.json) continue
    steps.push(`INSERT INTO ${name} OVERRIDING SYSTEM VALUE
      SELECT * FROM json_populate_recordset(NULL::${name}, ${pg.escapeLiteral(kept.json)})`)
  }
  const sequences = await t.rows<{ step: string }>(`
    SELECT format('SELECT setval(%L, %s, %L)', format('%I.%I', schemaname, sequencename),
      coalesce(last_value, start_value), last_value IS NOT NULL) AS step
    FROM pg_sequences`)
  return [...steps, ...sequences.map(({ step }) => step)].join(';\n')
}

async function contextOn(db: Database, options: DatabaseOptions) {
  const settings = { ...readSettings({ DATABASE_URL: db.url }), ...options.settings }
  const { loadCatalog } = await import('../../src/opening/load-catalog.js')
  const config = options.config ?? (options.schemaPath ? {} : await shippedConfig(settings))
  const catalog = await loadCatalog(options.schemaPath ?? shippedSchemaPath, config)
  return { db, catalog, settings, ...clockAt(settings.timeZone) }
}

async function shippedConfig(settings: Settings) {
  const { application } = await import('../../server/application.js')
  return application(settings)
}
