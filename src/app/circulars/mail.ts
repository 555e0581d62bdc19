import { defineMail, siteAddress, sql, type Context, type Message, type Sql } from '../../index.js'
import { fillIn } from '../speech/placeholders.js'
import { localeOf, speaking, t } from '../speech/speech.js'

export const PLACEHOLDERS = ['name', 'memberNumber', 'username', 'organisation'] as const

interface About {
  circularId: number | string
  userId: number
}

export const circularMail = defineMail({
  kind: 'circular',
  model: 'Circular',
  async render(context, about: About) {
    const [wanted] = await context.db.query<{ token: string }>(sql`
      SELECT o.id || '-' || o.message_id AS token FROM "User" u
      JOIN duebook.outbox o ON o.key = ${keyOf(about.circularId, sql`u.id`)}
      WHERE u.id = ${about.userId} AND u."wantsCirculars"`)
    return wanted && circularFor(context, about, wanted.token)
  },
})

/** The outbox takes a key once, so nobody gets a circular twice. */
export function keyOf(circularId: About['circularId'], userId: Sql): Sql {
  return sql`'circular:' || ${circularId}::int || ':' || ${userId}`
}

/** The member to whom the mail with this token went. */
export async function recipientOf({ db }: Context, token: string): Promise<number | undefined> {
  const [, id, messageId] = /^(\d{1,18})-([\da-f-]{36})$/.exec(token) ?? []
  const [user] = await db.query<{ id: number }>(sql`
    SELECT u.id FROM duebook.outbox o JOIN "User" u
      ON u.id = CASE WHEN o.kind = 'circular' THEN coalesce(o.payload ->> 'userId', split_part(o.key, ':', 3))::int END
    WHERE o.id = ${id}::bigint AND o.message_id::text = ${messageId}`)
  return user?.id
}

/** Without a token, as in a test, the link leads to a member's own choice. */
export async function circularFor(
  context: Context,
  { circularId, userId }: About,
  token?: string,
): Promise<Message | undefined> {
  const [found] = await context.db.query<Message & { parts: Record<string, string> }>(sql`
    SELECT c.subject, c.text, json_build_object('name', coalesce(nullif(u."fullName", ''), u.username),
      'memberNumber', u."memberNumber", 'username', u.username,
      'organisation', (SELECT name FROM "Organisation")) AS parts
    FROM "Circular" c, "User" u WHERE c.id = ${circularId} AND u.id = ${userId}`)
  if (!found) return undefined
  const wayOut = speaking(await localeOf(context, userId), () => howToStop(context, token))
  return {
    subject: fillIn(found.subject, found.parts),
    text: `${fillIn(found.text, found.parts).trimEnd()}\n\n-- \n${wayOut}\n`,
  }
}

function howToStop({ catalog, settings }: Context, token?: string): string {
  const hasSite = catalog.mails.some(({ kind }) => kind === 'memberInvitation')
  if (!hasSite || !settings.publicUrl)
    return t('If you want no more circulars, tell us in a reply.')
  const link = `${siteAddress(settings)}/circulars${token ? `/${token}` : ''}`
  return `${t('If you want no more circulars, open this link:')}\n${link}`
}
