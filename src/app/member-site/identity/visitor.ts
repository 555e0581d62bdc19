import type { Request, RequestHandler, Response } from 'express'
import { sql, type Context, type OpenVisit } from '../../../index.js'
import { speakOn } from '../../speech/speech.js'

/** What a session holds. It counts while the key is the login's, so a new key ends them all. */
export interface Proof {
  userId: number
  sessionKey: string
}

export interface Site extends Context {
  openVisit: OpenVisit<Proof>
}

export interface Member {
  id: number
  username: string
  language?: string | null
}

export interface Exchange {
  request: Request
  response: Response
}

export interface MemberRequest extends Exchange {
  member: Member
}

/** Sends anyone else to sign in, and afterwards back to this page. */
export function forMembers(
  site: Site,
  answer: (site: Site, asked: MemberRequest) => Promise<void>,
): RequestHandler {
  return async (request, response) => {
    const member = await visitorOf(site, request, response)
    if (member) await answer(site, { member, request, response })
    else response.redirect(303, `/login?next=${encodeURIComponent(request.originalUrl)}`)
  }
}

/** The member who is signed in. Their visit is noted at most once a minute. */
export async function visitorOf(
  { db, now, openVisit }: Site,
  request: Request,
  response: Response,
): Promise<Member | undefined> {
  const { sessionId } = await openVisit(request, response)
  const [member] = await db.query<Member>(sql`
    WITH member AS (
      SELECT u.id, u.username, u.language FROM "MemberSession" s
      JOIN "MemberLogin" l ON l."userId" = (s.sess ->> 'userId')::integer
        AND l."sessionKey" = (s.sess ->> 'sessionKey')::uuid
      JOIN "User" u ON u.id = l."userId"
      WHERE s.sid = ${sessionId} AND u."activatedAt" IS NOT NULL AND NOT l."isBlocked"),
    seen AS (
      UPDATE "User" SET "lastSeenAt" = ${now} WHERE id = (
        SELECT id FROM "User" JOIN member USING (id)
        WHERE ("lastSeenAt" > ${now} - interval '1 minute') IS NOT TRUE
        FOR NO KEY UPDATE OF "User" SKIP LOCKED))
    SELECT * FROM member`)
  response.locals.member = member
  speakOn(member?.language)
  return member
}

export async function beginSession(
  { openVisit }: Site,
  { request, response }: Exchange,
  { userId, sessionKey }: Proof,
): Promise<void> {
  await (await openVisit(request, response)).begin({ userId, sessionKey })
}

export async function noteSignIn(
  { db, now, catalog }: Context,
  userIds: number[],
  succeeded: boolean,
): Promise<void> {
  if (!catalog.models.has('SignIn')) return
  await db.execute(sql`
    INSERT INTO "SignIn" ("userId", "attemptedAt", succeeded)
    SELECT id, ${now}, ${succeeded} FROM "User" WHERE id = ANY (${userIds}::integer[])`)
}

/** One transaction, whose changes history gives as the member's. */
export function asMember<Result>(
  context: Context,
  { username }: Pick<Member, 'username'>,
  work: (context: Context) => Promise<Result>,
): Promise<Result> {
  return context.db.transaction((db) => work({ ...context, db, actor: `${username} (member)` }))
}
