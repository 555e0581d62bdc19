import { Router } from 'express'
import { html, pageWithin, passwordMatches, Refusal, sql } from '../../../index.js'
import { t } from '../../speech/speech.js'
import { withinLimits } from '../identity/limits.js'
import { isCalled } from '../identity/names.js'
import {
  beginSession,
  noteSignIn,
  visitorOf,
  type Exchange,
  type Proof,
  type Site,
} from '../identity/visitor.js'
import { form, hiddenField, submitButton, textField } from '../pages/fields.js'
import { readForm, submit, type FormState } from '../pages/form.js'
import { sendPage, type Page } from '../pages/page.js'
import { mailMembers, verificationMail } from './mails.js'

interface Candidate extends Proof {
  hash: string | null
  isActive: boolean
}

const ACCOUNTS_BY_ADDRESS = 3
const WRONG = 'The username, the address or the password is wrong.'
const SHARED = 'Several accounts have this address and password. Please sign in with your username.'
const UNCONFIRMED = 'Please confirm your email address first. We have mailed you a new link.'

export function signInRoutes(site: Site): Router {
  return Router()
    .get('/login', async (request, response) => {
      const next = pageWithin('', request.query.next)
      if (await visitorOf(site, request, response)) return response.redirect(next ?? '/account')
      await sendPage(site, response, signInPage(site, { values: { next } }))
    })
    .post('/login', async (request, response) => {
      const { values } = await readForm(request)
      const username = (values.username || values.email || '').trim()
      const next = pageWithin('', values.next || request.query.next)
      const again = (state: FormState): Page => signInPage(site, state)
      await submit(site, { response, values: { username, next }, again }, async () => {
        await signIn(site, { request, response }, username, values.password ?? '')
        return next ?? '/account'
      })
    })
    .get('/logout', (_request, response) => response.redirect('/account'))
    .post('/logout', async (request, response) => {
      await (await site.openVisit(request, response)).end()
      response.redirect(303, '/login?notice=signed-out')
    })
}

async function signIn(
  site: Site,
  exchange: Exchange,
  name: string,
  password: string,
): Promise<void> {
  const attempt = { request: exchange.request, purpose: 'sign-in', name }
  const proof = await withinLimits(site, attempt, () => prove(site, name, password))
  if (!proof) throw new Refusal(WRONG)
  await noteSignIn(site, [proof.userId], true)
  await beginSession(site, exchange, proof)
}

/** An address may be shared, so it always costs the same number of hashes. */
async function prove(site: Site, name: string, password: string): Promise<Proof | undefined> {
  const length = name.includes('@') ? ACCOUNTS_BY_ADDRESS : 1
  const candidates = await site.db.query<Candidate>(sql`
    SELECT * FROM (
      SELECT u.id AS "userId", l."sessionKey", u."activatedAt" IS NOT NULL AS "isActive",
        CASE WHEN NOT l."isBlocked" THEN l."passwordHash" END AS hash, u."lastSeenAt"
      FROM "User" u LEFT JOIN "MemberLogin" l ON l."userId" = u.id WHERE ${isCalled(name)}) named
    ORDER BY hash IS NULL, "isActive" DESC, "lastSeenAt" DESC NULLS LAST, "userId" LIMIT ${length}`)
  const verdicts = await Promise.all(
    Array.from({ length }, (_, index) => passwordMatches(password, candidates[index]?.hash ?? '')),
  )
  const matches = candidates.filter((_, index) => verdicts[index])
  const [match, rival] = matches
  if (rival?.isActive) throw new Refusal(SHARED)
  if (match?.isActive) return match
  const meant = match ? [match] : candidates.filter(({ hash }, index) => hash || index === 0)
  const userIds = meant.map(({ userId }) => userId)
  await noteSignIn(site, userIds, false)
  if (!match) return undefined
  await mailMembers(site, verificationMail, sql`u.id = ${match.userId}`)
  throw new Refusal(UNCONFIRMED, { kind: 'forbidden' })
}

function signInPage({ settings }: Site, state: FormState): Page {
  return {
    title: 'Sign in',
    isNarrow: true,
    body: form('/login', state, [
      hiddenField('next', state.values.next),
      textField(state, 'username', 'Username or email', { autocomplete: 'username' }),
      textField(state, 'password', 'Password', {
        type: 'password',
        autocomplete: 'current-password',
      }),
      submitButton('Sign in'),
      html`<p class="links"><a href="/forgot-password">${t('Forgot your password?')}</a>
${settings.registration === 'open' && html`<a href="/register">${t('Create an account')}</a>`}</p>`,
    ]),
    footer: html`<a href="/admin">${t('Staff sign-in')}</a>`,
  }
}
