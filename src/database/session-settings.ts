// Values travel as text, so neither their form nor a result may depend on the server's settings.
import pg from 'pg'

/** How a connection gets Duebook's settings. */
interface Setup {
  /** Behind a pooler the next transaction may get another session, so each sets its own. */
  perTransaction?: string
  /** Lifts the server's time limits until the transaction ends. */
  patience: string
}

const FIXED = {
  TimeZone: 'UTC',
  DateStyle: 'ISO, YMD',
  IntervalStyle: 'postgres',
  extra_float_digits: '1',
  bytea_output: 'hex',
  lc_numeric: 'C',
  lc_time: 'C',
  standard_conforming_strings: 'on',
  quote_all_identifiers: 'off',
  array_nulls: 'on',
  transform_null_equals: 'off',
  xmloption: 'content',
  gin_fuzzy_search_limit: '0',
  default_transaction_isolation: 'read committed',
  idle_session_timeout: '0',
  jit: 'off',
}
const TIMEOUTS = ['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout']

interface Facts {
  pid: number
  name: string
  path: string
  moneyScale: number
  hasTransactionTimeout: boolean
}

// The models' schema comes first, or a role named `duebook` would find Duebook's tables through
// `$user`. The extensions' schemas come last, since migrations and casts name their objects bare.
const FACTS = `
  SELECT pg_backend_pid() AS pid, scale(0::money::numeric) AS "moneyScale",
    coalesce(nullif(current_setting('application_name'), ''), 'duebook') AS name,
    current_setting('transaction_timeout', TRUE) IS NOT NULL AS "hasTransactionTimeout",
    concat_ws(', ', quote_ident($1), nullif(nullif(current_setting('search_path'), ''), '""'), (
      SELECT string_agg(DISTINCT extnamespace::regnamespace::text, ', ') FROM pg_extension
      WHERE extname IN ('pg_trgm', 'citext', 'btree_gist'))) AS path`

const setups = new WeakMap<pg.ClientBase, Setup>()

/** A pooler shows by the process id that it makes up for its clients. */
export async function setUp(
  client: pg.ClientBase,
  { schema, isPooled }: { schema: string; isPooled?: boolean },
): Promise<void> {
  const [facts] = (await client.query<Facts>(FACTS, [schema])).rows as [Facts]
  // A stored amount counts the locale's smallest units, so one with other decimals must stay.
  const money = facts.moneyScale === 2 ? { lc_monetary: 'C' } : {}
  const settings = Object.entries({ ...FIXED, ...money, application_name: facts.name })
    .map(([name, value]) => `${name} = ${pg.escapeLiteral(value)}`)
    .concat(`search_path = ${pathIn(facts.path)}`)
  const timeouts = [...TIMEOUTS, ...(facts.hasTransactionTimeout ? ['transaction_timeout'] : [])]
  const isShared = isPooled || facts.pid !== (client as { processID?: number }).processID
  setups.set(client, {
    perTransaction: isShared ? settings.map((each) => `SET LOCAL ${each}`).join('; ') : undefined,
    patience: timeouts.map((name) => `SET LOCAL ${name} = 0`).join('; '),
  })
  if (!isShared) await client.query(settings.map((each) => `SET ${each}`).join('; '))
}

/** The setting may hold names that SQL must quote, such as a bare `$user`. */
function pathIn(setting: string): string {
  const names = setting.match(/"(?:[^"]|"")+"|[^\s,"]+/g) ?? []
  return names.map((name) => (name.startsWith('"') ? name : `"${name.toLowerCase()}"`)).join(', ')
}

export function isBehindPooler(client: pg.ClientBase): boolean {
  return setups.get(client)?.perTransaction !== undefined
}

export function beginning(client: pg.ClientBase): string {
  const settings = setups.get(client)?.perTransaction
  return settings ? `BEGIN ISOLATION LEVEL READ COMMITTED; ${settings}` : 'BEGIN'
}

/** For work that takes as long as the database is large. It takes no snapshot. */
export async function liftTimeLimits(client: pg.ClientBase): Promise<void> {
  await client.query(setups.get(client)?.patience ?? '')
}
