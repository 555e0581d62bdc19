import { Router } from 'express'
import { html, sql, type Html } from '../../../index.js'
import { t } from '../../speech/speech.js'
import { withinLimits } from '../identity/limits.js'
import { IS_ADMITTED } from '../identity/links.js'
import { isCalled } from '../identity/names.js'
import type { Site } from '../identity/visitor.js'
import { form, submitButton, textField } from '../pages/fields.js'
import { readForm, refuseFaults, submit, type FormState } from '../pages/form.js'
import { sendPage, type Page } from '../pages/page.js'
import { mailMembers, resetMail } from './mails.js'

const PATH = '/forgot-password'
const back = (): Html => html`<p class="links"><a href="/login">${t('Back to sign-in')}</a></p>`
const SENT: Page = {
  title: 'Check your mail',
  isNarrow: true,
  body: html`<p>${t('If there is such an account, we have mailed it a link to choose a new password.')}</p>${back()}`,
}

export function resetRequestRoutes(site: Site): Router {
  return Router()
    .get(PATH, (_request, response) => sendPage(site, response, requestPage({ values: {} })))
    .post(PATH, async (request, response) => {
      const { values } = await readForm(request)
      const name = (values.email || values.username || '').trim()
      await submit(site, { response, values: { email: name }, again: requestPage }, async () => {
        refuseFaults({ email: name ? undefined : 'Enter your email address or your username.' })
        await withinLimits(site, { request, purpose: 'reset', name }, () =>
          mailMembers(site, resetMail, sql`(${isCalled(name)}) AND ${IS_ADMITTED}`),
        )
        return `${PATH}/sent`
      })
    })
    .get(`${PATH}/sent`, (_request, response) => sendPage(site, response, SENT))
}

function requestPage(state: FormState): Page {
  return {
    title: 'Reset your password',
    isNarrow: true,
    body: form(PATH, state, [
      html`<p class="muted">${t('We will mail you a link to choose a new one. If you have never signed in here, ask the staff for an invitation.')}</p>`,
      textField(state, 'email', 'Email or username', { autocomplete: 'username' }),
      submitButton('Send the link'),
      back(),
    ]),
  }
}
