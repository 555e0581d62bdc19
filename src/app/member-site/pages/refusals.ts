import type { ErrorRequestHandler } from 'express'
import { failureOf, html, Refusal, setStatus, type Context } from '../../../index.js'
import { t } from '../../speech/speech.js'
import { DeadLink } from '../identity/links.js'
import { sendPage } from './page.js'

export function showRefusals(context: Context): ErrorRequestHandler {
  return async (error: unknown, _request, response, next) => {
    if (!(error instanceof Refusal)) return next(error)
    const isDead = error instanceof DeadLink
    const offersLink = isDead && error.purpose !== 'change-address'
    await sendPage(context, setStatus(response, failureOf(error)), {
      title: isDead ? 'This link no longer works' : 'Not available',
      isNarrow: true,
      body: html`<p>${t(error.message)}</p>
${offersLink && html`<a class="button primary" href="/forgot-password">${t('Get a new link')}</a>`}
<a class="button" href="/account">${response.locals.member ? t('Go to your account') : t('Sign in')}</a>`,
    })
  }
}
