import { Router, type RequestHandler } from 'express'
import { html, Refusal, sql, updateRecord } from '../../index.js'
import { recipientOf } from '../circulars/mail.js'
import { speakOn, t } from '../speech/speech.js'
import {
  asMember,
  forMembers,
  type Member,
  type MemberRequest,
  type Site,
} from './identity/visitor.js'
import { form, hiddenField, submitButton } from './pages/fields.js'
import { readForm } from './pages/form.js'
import { sendPage } from './pages/page.js'

/** The link in a circular needs no password. Opening it changes nothing, as mail scanners do that. */
export function circularRoutes(site: Site): Router {
  const byLink: RequestHandler = async (request, response) => {
    const id = await recipientOf(site, String(request.params.token))
    const [member] = await site.db.query<Member>(
      sql`SELECT id, username, language FROM "User" WHERE id = ${id}`,
    )
    if (!member)
      throw new Refusal('This link has expired or has been used already.', { kind: 'missing' })
    speakOn(member.language)
    await answer(site, { member, request, response })
  }
  const router = Router()
  router.route('/circulars').get(forMembers(site, answer)).post(forMembers(site, answer))
  router.route('/circulars/:token').get(byLink).post(byLink)
  return router
}

async function answer(site: Site, { member, request, response }: MemberRequest): Promise<void> {
  if (request.method === 'POST') {
    const wantsCirculars = (await readForm(request)).values.wanted === 'yes'
    await asMember(site, member, (own) => updateRecord(own, 'User', member.id, { wantsCirculars }))
    return response.redirect(303, request.path)
  }
  const [wants] = await site.db.query(
    sql`SELECT FROM "User" WHERE id = ${member.id} AND "wantsCirculars"`,
  )
  const parts = html`<p>${wants ? t('You get our circulars.') : t('You get no circulars.')} ${t('Invoices and reminders are always sent.')}</p>
${hiddenField('wanted', wants ? 'no' : 'yes')}
<div class="buttons">${submitButton(wants ? 'Stop circulars' : 'Get circulars again')}</div>`
  await sendPage(site, response, {
    title: 'Circulars',
    body: html`<div class="card padded">${form(request.path, { values: {} }, parts)}</div>`,
  })
}
