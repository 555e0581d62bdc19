import {
  defineMail,
  queueMail,
  siteAddress,
  sql,
  type Context,
  type Mail,
  type Sql,
} from '../../../index.js'
import { t, speaking, localeOf } from '../../speech/speech.js'
import { issueLink, isStillFor, type Purpose, type Recipient } from '../identity/links.js'
import { siteName } from '../identity/site-name.js'

interface Wording {
  kind: string
  label: string
  subject: string
  /** Stands before the link, and may name `{username}` and `{site}`. */
  lead: string
  close?: string
}

const MOST_ACCOUNTS = 10
const IGNORE = 'If you did not ask for this, ignore this message.'

export const verificationMail = linkMail('verify', {
  kind: 'memberVerification',
  label: 'Address confirmation',
  subject: 'Confirm your email address',
  lead: 'Please confirm this address for the new account “{username}” at {site}:',
  close: IGNORE,
})

export const newAddressMail = linkMail('change-address', {
  kind: 'memberNewAddress',
  label: 'New address confirmation',
  subject: 'Confirm your new email address',
  lead: 'Please confirm that this is the new address of the account “{username}” at {site}:',
  close: IGNORE,
})

export const resetMail = linkMail('reset-password', {
  kind: 'memberPasswordReset',
  label: 'Password reset',
  subject: 'Reset your password',
  lead: 'Choose a new password for the account “{username}” at {site}:',
  close: IGNORE,
})

export const invitationMail = linkMail('invitation', {
  kind: 'memberInvitation',
  label: 'Invitation',
  subject: 'Your account is ready',
  lead: 'We have set up the account “{username}” at {site} for you. Choose a password to start using it:',
})

export const oldAddressMail = defineMail({
  kind: 'memberOldAddress',
  label: 'Notice of a new address',
  model: 'User',
  isUrgent: true,
  async render(context, { userId }: Recipient) {
    return speaking(await localeOf(context, userId), () => {
      const parts = [
        t('Hello,'),
        t('Someone who was signed in to your account has asked to give it another email address.'),
        `${t('If that was not you, reset your password at once, which also stops the change:')}\n${siteAddress(context.settings)}/forgot-password`,
      ]
      return { subject: t('Your email address is being changed'), text: `${parts.join('\n\n')}\n` }
    })
  },
})

export const mails: Mail[] = [
  verificationMail,
  newAddressMail,
  resetMail,
  invitationMail,
  oldAddressMail,
]

/** False while the area is switched off, when a link to the site would lead nowhere. */
export function hasMemberSite({ catalog }: Context): boolean {
  return catalog.mails.includes(invitationMail)
}

function linkMail(
  purpose: Purpose,
  { kind, label, subject, lead, close }: Wording,
): Mail<Recipient> {
  return defineMail({
    kind,
    label,
    model: 'User',
    isSecret: true,
    isUrgent: true,
    async render(context, recipient: Recipient) {
      const [user] = await context.db.query<{ username: string }>(sql`
        SELECT username FROM "User" u LEFT JOIN "MemberLogin" l ON l."userId" = u.id
        WHERE u.id = ${recipient.userId} AND ${isStillFor(purpose, sql`${recipient.email}`)}`)
      if (!user) return undefined
      const name = await siteName(context)
      const link = await issueLink(context, purpose, recipient)
      return speaking(await localeOf(context, recipient.userId), () => {
        const request = t(lead, { username: user.username, site: name ?? t('our member site') })
        const parts = [t('Hello,'), `${request}\n${link}`, close && t(close)]
        return { subject: t(subject), text: `${parts.filter(Boolean).join('\n\n')}\n` }
      })
    },
  })
}

/** One statement whether anyone matches or not, so its time does not tell who exists. */
export async function mailMembers(
  context: Context,
  { kind }: Pick<Mail, 'kind'>,
  which: Sql,
  address: Sql = sql`u.email`,
): Promise<void> {
  await queueMail(
    context,
    sql`SELECT 'member:' || gen_random_uuid() AS key, ${kind}::text AS kind, ${address} AS recipient,
        jsonb_build_object('userId', u.id, 'email', ${address}) AS payload
      FROM "User" u WHERE ${which}
      ORDER BY u."lastSeenAt" DESC NULLS LAST, u.id LIMIT ${MOST_ACCOUNTS}`,
  )
}
