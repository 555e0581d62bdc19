import { Router, type Request, type Response } from 'express'
import { html, Refusal, sql, updateRecord, type Context, type Html } from '../../index.js'
import { t, speakOn, localeOf } from '../speech/speech.js'
import { asMember, visitorOf, type Member, type Site } from './identity/visitor.js'
import { form, submitButton, textArea } from './pages/fields.js'
import { readForm, refuseFaults, submit, type FormState } from './pages/form.js'
import { sendPage, type Page } from './pages/page.js'

interface Run {
  id: number
  userId: number
  token: string
  username: string
  name: string
  question: string | null
  isOpen: boolean
}

const NOT_FOUND =
  'There is no survey for you at this address. If someone else is signed in here, sign out first.'

/** The token stands in for signing in, since members who have no password are asked too. */
export function surveyRoutes(site: Site): Router {
  const router = Router()
  if (!site.catalog.models.has('SurveyRun')) return router
  return router
    .get('/surveys/:token', async (request, response) => {
      const run = await findRun(site, request, response)
      await sendPage(site, response, surveyPage(run, { values: {} }))
    })
    .post('/surveys/:token', async (request, response) => {
      const run = await findRun(site, request, response)
      const { values } = await readForm(request)
      const again = (state: FormState): Page => surveyPage(run, state)
      await submit(site, { response, values, again }, async () => {
        if (run.isOpen) await answerRun(site, run, values.answer?.trim() || null)
        return `/surveys/${run.token}`
      })
    })
}

async function findRun(site: Site, request: Request, response: Response): Promise<Run> {
  const member = await visitorOf(site, request, response)
  const [run] = await site.db.query<Run>(sql`
    SELECT r.id, r."userId", r.token, u.username, s.name, s.question, r."submittedAt" IS NULL AS "isOpen"
    FROM "SurveyRun" r JOIN "Survey" s ON s.id = r."surveyId" JOIN "User" u ON u.id = r."userId"
    WHERE r.token = ${String(request.params.token).replaceAll('\0', ' ')}`)
  if (!run || (member && member.id !== run.userId))
    throw new Refusal(NOT_FOUND, { kind: 'missing' })
  speakOn(await localeOf(site, run.userId))
  return run
}

/** Of two submissions at once, the first counts. */
async function answerRun(site: Site, run: Run, answer: string | null): Promise<void> {
  refuseFaults({ answer: run.question && !answer ? 'Please write an answer.' : undefined })
  await asMember(site, run, async (context) => {
    const [open] = await context.db.query<{ at: Date }>(sql`
      SELECT ${context.now} AS at FROM "SurveyRun" WHERE id = ${run.id} AND "submittedAt" IS NULL
      FOR NO KEY UPDATE`)
    if (!open) return
    await updateRecord(context, 'SurveyRun', run.id, { answer, submittedAt: open.at.toISOString() })
  })
}

function surveyPage({ token, name, question, isOpen }: Run, state: FormState): Page {
  if (!isOpen) {
    const body = html`<p>${t('Your answer to “{name}” has been submitted.', { name })}</p>`
    return { title: 'Thank you', isNarrow: true, body }
  }
  const parts = html`<div class="card padded stack">
${question && html`<p class="prose">${question}</p>`}
${textArea(state, 'answer', 'Your answer', 'Staff see it with your name. It cannot be changed afterwards.')}
</div>
<div class="buttons">${submitButton('Submit')}</div>`
  // The longest answer may be over the limit for a form that is not multipart.
  return { title: name, body: form(`/surveys/${token}`, state, parts, { isMultipart: true }) }
}

export async function openSurveys({ db }: Context, { id }: Member): Promise<Html[]> {
  const runs = await db.query<Pick<Run, 'name' | 'token'>>(sql`
    SELECT s.name, r.token FROM "SurveyRun" r JOIN "Survey" s ON s.id = r."surveyId"
    WHERE r."userId" = ${id} AND r."submittedAt" IS NULL ORDER BY r.id`)
  return runs.map(
    ({ name, token }) =>
      html`<div class="callout"><span class="text">${t('The survey “{name}” awaits your answer.', { name })}</span>
<a class="button" href="/surveys/${token}">${t('Answer')}</a></div>`,
  )
}
