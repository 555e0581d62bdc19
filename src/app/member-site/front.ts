import { Router } from 'express'
import { html, sql } from '../../index.js'
import { t } from '../speech/speech.js'
import { visitorOf, type Site } from './identity/visitor.js'
import { sendPage } from './pages/page.js'

/** Until members use the site, `/` is passed on, and leads to the admin. */
export function frontRoutes(site: Site): Router {
  const isOpen = site.settings.registration === 'open'
  return Router().get('/', async (request, response, next) => {
    if (await visitorOf(site, request, response)) return response.redirect('/account')
    const [login] = await site.db.query(sql`SELECT FROM "MemberLogin" LIMIT 1`)
    if (!login && !isOpen) return next()
    await sendPage(site, response, {
      title: 'Welcome',
      isNarrow: true,
      body: html`<p class="muted">${t('Members look after their profile and their membership here.')}</p>
<a class="button primary" href="/login">${t('Member sign-in')}</a>
${isOpen && html`<a class="button" href="/register">${t('Create an account')}</a>`}
<a class="button" href="/admin">${t('Staff sign-in')}</a>`,
    })
  })
}
