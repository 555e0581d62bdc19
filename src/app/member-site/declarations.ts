import { defineModel, isAddress, Refusal, sql } from '../../index.js'
import type { RecordActionContext } from '../../index.js'
import { invitationMail, mailMembers } from './access/mails.js'

export const profile = defineModel('Profile', { fields: { picture: { widget: 'picture' } } })

export const user = defineModel('User', {
  computed: {
    siteAccess: {
      type: 'text',
      label: 'Member site',
      choices: [
        { value: 'none', label: 'Not invited' },
        { value: 'invited', label: 'No password yet' },
        { value: 'unconfirmed', label: 'Address not confirmed' },
        { value: 'active', label: 'Can sign in' },
        { value: 'blocked', label: 'Blocked', tone: 'bad' },
      ],
      // For a whole table PostgreSQL answers each EXISTS from one pass over the logins.
      sql: ({ row }) => sql`CASE
        WHEN EXISTS (SELECT FROM "MemberLogin" WHERE "userId" = ${row.id} AND "isBlocked") THEN 'blocked'
        WHEN NOT EXISTS (SELECT FROM "MemberLogin" WHERE "userId" = ${row.id}) THEN 'none'
        WHEN EXISTS (SELECT FROM "MemberLogin" WHERE "userId" = ${row.id} AND "passwordHash" IS NULL) THEN 'invited'
        WHEN ${row.activatedAt} IS NULL THEN 'unconfirmed' ELSE 'active' END`,
    },
  },
  actions: {
    invite: {
      on: 'record',
      label: 'Invite to the member site',
      help: 'Mails a link with which the member chooses a password.',
      when: ({ siteAccess }) => siteAccess !== 'active' && siteAccess !== 'blocked',
      run: invite,
    },
    block: {
      on: 'record',
      label: 'Block sign-in',
      help: 'Signs the member out of the member site, and keeps them out.',
      when: ({ siteAccess }) => siteAccess !== 'blocked',
      run: (context) => setBlocked(context, true),
    },
    unblock: {
      on: 'record',
      label: 'Allow sign-in',
      help: 'Lets the member sign in, or ask for a first password. No mail is sent.',
      when: ({ siteAccess }) => siteAccess === 'blocked' || siteAccess === 'none',
      run: (context) => setBlocked(context, false),
    },
  },
})

async function invite(context: RecordActionContext): Promise<string> {
  const { db, id, record, settings } = context
  const email = String(record.email ?? '')
  if (record.siteAccess === 'blocked') throw new Refusal('This member is blocked.')
  if (record.siteAccess === 'active') throw new Refusal('This member can sign in already.')
  if (!isAddress(email.trim())) throw new Refusal('This member has no valid email address.')
  await db.execute(sql`INSERT INTO "MemberLogin" ("userId") VALUES (${id}) ON CONFLICT DO NOTHING`)
  await mailMembers(context, invitationMail, sql`u.id = ${id}`)
  return settings.smtpUrl
    ? `An invitation is on its way to ${email}.`
    : `The invitation to ${email} waits in the outbox until a mail server is set (SMTP_URL).`
}

async function setBlocked({ db, id }: RecordActionContext, isBlocked: boolean): Promise<string> {
  await db.execute(sql`
    WITH links AS (DELETE FROM "MemberLink" WHERE "userId" = ${id} AND ${isBlocked})
    INSERT INTO "MemberLogin" AS l ("userId", "isBlocked") VALUES (${id}, ${isBlocked})
    ON CONFLICT ("userId") DO UPDATE SET "isBlocked" = excluded."isBlocked",
      "sessionKey" = CASE WHEN excluded."isBlocked" THEN excluded."sessionKey" ELSE l."sessionKey" END`)
  return isBlocked ? 'The member can no longer sign in.' : 'The member may use the member site.'
}
