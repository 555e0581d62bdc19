import pg from 'pg'
import { Refusal } from '../base/refusal.js'
import type { Database } from './connection.js'
import { sql } from './sql.js'

export const OLDEST_VERSION = 15

const REASONS: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ENOENT: 'nothing listens there',
  ENOTFOUND: 'no such host is known',
  EAI_AGAIN: 'no such host is known',
  ETIMEDOUT: 'it does not answer',
}

/** Turns whatever keeps Duebook from using the server into one sentence, with no password in it. */
export async function checkServer(db: Database): Promise<void> {
  const [server] = await db
    .query<{ version: number }>(
      sql`SELECT current_setting('server_version_num')::int / 10000 AS version`,
    )
    .catch((cause: unknown) => {
      throw new Refusal(`${placeOf(db.url)} cannot be reached (${reasonOf(cause)}).`, { cause })
    })
  if (server && server.version < OLDEST_VERSION) {
    throw new Refusal(
      `${placeOf(db.url)} is PostgreSQL ${server.version}, and Duebook needs ${OLDEST_VERSION} or later.`,
    )
  }
}

function placeOf(url: string): string {
  try {
    const { host, port } = new pg.Client(url)
    return `The database of DATABASE_URL at ${host}:${port}`
  } catch {
    return 'The database of DATABASE_URL'
  }
}

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message
}
