import { Router } from 'express'
import {
  createRecord,
  hashPassword,
  html,
  isAddress,
  passwordFault,
  Refusal,
  sql,
} from '../../../index.js'
import { t, markup } from '../../speech/speech.js'
import { withinLimits } from '../identity/limits.js'
import { setPassword } from '../identity/logins.js'
import { BAD_ADDRESS, USERNAME_HELP, usernameFault } from '../identity/names.js'
import { asMember, beginSession, visitorOf, type Exchange, type Site } from '../identity/visitor.js'
import { form, newPasswordField, submitButton, textField } from '../pages/fields.js'
import { readForm, refuseFaults, submit, type FormState } from '../pages/form.js'
import { sendPage, type Page } from '../pages/page.js'
import { mailMembers, verificationMail } from './mails.js'

type Registration = Record<'username' | 'email' | 'password', string>

const CLOSED = 'Registration is closed. If you are a member, ask the staff for an invitation.'
const SENT: Page = {
  title: 'Check your mail',
  isNarrow: true,
  body: html`<p>${t('We have sent you a link. Open it to confirm your address and finish creating your account.')}</p>
<p class="muted">${markup('If nothing arrives, look in your spam folder, or {signIn} to get a new link.', { signIn: html`<a href="/login">${t('sign in')}</a>` })}</p>`,
}

export function registrationRoutes(site: Site): Router {
  return Router()
    .all('/register', (_request, _response, next) => {
      if (site.settings.registration !== 'open') throw new Refusal(CLOSED, { kind: 'missing' })
      next()
    })
    .get('/register', async (request, response) => {
      if (await visitorOf(site, request, response)) return response.redirect('/account')
      await sendPage(site, response, registrationPage({ values: {} }))
    })
    .post('/register', async (request, response) => {
      const { username = '', email = '', password = '' } = (await readForm(request)).values
      const values = { username: username.trim().normalize(), email: email.trim(), password }
      await submit(site, { response, values, again: registrationPage }, async () => {
        await register(site, { request, response }, values)
        return '/register/sent'
      })
    })
    .get('/register/sent', (_request, response) => sendPage(site, response, SENT))
}

/** Users may share an address, so a known one is not even looked up. */
async function register(
  site: Site,
  exchange: Exchange,
  { username, email, password }: Registration,
): Promise<void> {
  refuseFaults({
    username: usernameFault(username),
    email: isAddress(email) ? undefined : BAD_ADDRESS,
    password: passwordFault(password),
  })
  const attempt = { request: exchange.request, purpose: 'registration', name: email }
  await withinLimits(site, attempt, async () => {
    const hash = await hashPassword(password)
    const proof = await asMember(site, { username }, async (context) => {
      const { id } = await createRecord(context, 'User', { username, email })
      await mailMembers(context, verificationMail, sql`u.id = ${id}`)
      return setPassword(context, Number(id), hash)
    })
    // This session opens nothing until the address is confirmed.
    await beginSession(site, exchange, proof)
  })
}

function registrationPage(state: FormState): Page {
  return {
    title: 'Create an account',
    isNarrow: true,
    body: form('/register', state, [
      textField(state, 'username', 'Username', { autocomplete: 'username', help: USERNAME_HELP }),
      textField(state, 'email', 'Email', { type: 'email', autocomplete: 'email' }),
      newPasswordField(state, 'Password'),
      submitButton('Create account'),
      html`<p class="links"><a href="/login">${t('I already have an account')}</a></p>`,
    ]),
  }
}
