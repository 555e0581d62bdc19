import type { Queryable } from '../database/queryable.js'
import { sql } from '../database/sql.js'

export const SECURITIES = ['starttls', 'tls', 'none'] as const

export interface MailServer {
  host: string
  port: number
  security: (typeof SECURITIES)[number]
  username: string
  password: string
}

/** What admins have set in the browser. */
export interface Stored {
  timeZone?: string
  publicUrl?: string
  mailServer?: MailServer
  mailFrom?: string
  /** A test mail has gone out since the server or the sender was last changed. */
  isMailTested?: boolean
  /** By an area's name: whether it shows while it has no records. */
  areas?: Record<string, boolean>
  showsAllAreas?: boolean
}

export async function readStored(db: Queryable): Promise<Stored> {
  const rows = await db.query<{ name: string; json: string }>(
    sql`SELECT name, value::text AS json FROM duebook.settings`,
  )
  return Object.fromEntries(rows.map(({ name, json }) => [name, JSON.parse(json) as unknown]))
}

/** `undefined` removes a value. */
export async function writeStored(db: Queryable, changes: Stored): Promise<void> {
  await db.execute(sql`
    WITH given AS (SELECT key, value FROM jsonb_each(${JSON.stringify(changes)}::text::jsonb)),
    removed AS (
      DELETE FROM duebook.settings
      WHERE name = ANY(${Object.keys(changes)}::text[]) AND name NOT IN (SELECT key FROM given))
    INSERT INTO duebook.settings SELECT key, value FROM given
    ON CONFLICT (name) DO UPDATE SET value = excluded.value`)
}

export function smtpUrlOf({ host, port, security, username, password }: MailServer): string {
  const signIn = username && `${encodeURIComponent(username)}:${encodeURIComponent(password)}@`
  const options = { tls: '', starttls: '?requireTLS=true', none: '?ignoreTLS=true' }[security]
  const place = host.includes(':') ? `[${host}]` : host
  return `${security === 'tls' ? 'smtps' : 'smtp'}://${signIn}${place}:${port}${options}`
}
