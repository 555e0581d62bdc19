import { Router } from 'express'
import { html, Refusal, sql } from '../../index.js'
import { invoicePdf } from '../billing/index.js'
import { memberData } from '../member-data/download.js'
import { markup, t } from '../speech/speech.js'
import { billingCards } from './billing-cards.js'
import { forMembers, type MemberRequest, type Site } from './identity/visitor.js'
import { sendPage } from './pages/page.js'
import { openSurveys } from './survey.js'

export function accountRoutes(site: Site): Router {
  return Router()
    .get('/account', forMembers(site, showAccount))
    .get('/account/data', forMembers(site, sendData))
    .get('/invoices/:id{.pdf}', forMembers(site, sendInvoice))
}

async function showAccount(
  site: Site,
  { member, request, response }: MemberRequest,
): Promise<void> {
  const { models } = site.catalog
  await sendPage(site, response, {
    title: 'Your account',
    body: [
      html`<p class="muted">${markup('You are signed in as {username}.', { username: html`<b>${member.username}</b>` })} <a href="/profile">${t('Edit your profile')}</a></p>`,
      models.has('SurveyRun') && (await openSurveys(site, member)),
      models.has('Invoice') && (await billingCards(site, member, idIn(request.query.before))),
      html`<p class="muted"><a href="/circulars">${t('Circulars')}</a> · <a href="/account/data">${t('Download all that is stored about you')}</a></p>`,
    ],
  })
}

async function sendData(site: Site, { member, response }: MemberRequest): Promise<void> {
  const { fileName, contentType, content } = await memberData(site, String(member.id))
  response.attachment(fileName).type(contentType).send(Buffer.from(content))
}

/** Another member's invoice is answered like one that does not exist. */
async function sendInvoice(
  site: Site,
  { member, request, response }: MemberRequest,
): Promise<void> {
  const [invoice] = site.catalog.models.has('Invoice')
    ? await site.db.query<{ id: number }>(sql`
        SELECT id FROM "Invoice" WHERE id = ${idIn(request.params.id)}::bigint AND "userId" = ${member.id}`)
    : []
  if (!invoice) throw new Refusal('You have no such invoice.', { kind: 'missing' })
  const { fileName, contentType, content } = await invoicePdf(site, invoice.id)
  response.attachment(fileName).type(contentType).send(Buffer.from(content))
}

function idIn(text: unknown): number | null {
  return typeof text === 'string' && /^\d{1,10}$/.test(text) ? Number(text) : null
}
