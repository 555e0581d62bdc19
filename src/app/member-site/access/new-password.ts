import { Router } from 'express'
import {
  forgetAttempts,
  hashPassword,
  html,
  passwordFault,
  passwordMatches,
  sql,
} from '../../../index.js'
import { markup, t } from '../../speech/speech.js'
import { accountOf, withinLimits } from '../identity/limits.js'
import { findLink, spendLink, type Link } from '../identity/links.js'
import { activate, setPassword } from '../identity/logins.js'
import {
  asMember,
  beginSession,
  forMembers,
  noteSignIn,
  type MemberRequest,
  type Site,
} from '../identity/visitor.js'
import { form, newPasswordField, submitButton, textField } from '../pages/fields.js'
import { readForm, refuseFaults, submit, type FormState } from '../pages/form.js'
import { sendPage, type Page } from '../pages/page.js'

/** By a link from a mail, or by giving the present password. */
export function newPasswordRoutes(site: Site): Router {
  const router = Router()
  for (const purpose of ['reset-password', 'invitation'] as const) {
    router
      .route(`/${purpose}/:token`)
      .get(async ({ path, params }, response) => {
        const link = await findLink(site, purpose, params.token)
        await sendPage(site, response, linkPage(path, link, { values: {} }))
      })
      .post(async (request, response) => {
        const link = await findLink(site, purpose, request.params.token)
        const { password = '' } = (await readForm(request)).values
        const again = (state: FormState): Page => linkPage(request.path, link, state)
        await submit(site, { response, values: {}, again }, async () => {
          refuseFaults({ password: passwordFault(password) })
          const hash = await hashPassword(password)
          const proof = await asMember(site, link, async (context) => {
            await spendLink(context, purpose, request.params.token)
            await activate(context, link.userId)
            return setPassword(context, link.userId, hash)
          })
          for (const name of [link.username, link.email])
            await forgetAttempts(site, accountOf(name))
          await noteSignIn(site, [link.userId], true)
          await beginSession(site, { request, response }, proof)
          return '/account?notice=password'
        })
      })
  }
  const show = forMembers(site, (_site, { response }) =>
    sendPage(site, response, changePage({ values: {} })),
  )
  return router.get('/password', show).post('/password', forMembers(site, changePassword))
}

function linkPage(path: string, { username }: Link, state: FormState): Page {
  return {
    title: 'Choose a password',
    isNarrow: true,
    body: form(path, state, [
      html`<p>${markup('Your username is {username}.', { username: html`<b>${username}</b>` })}</p>
<input hidden autocomplete="username" value="${username}">`,
      newPasswordField(state, 'New password'),
      submitButton('Save and sign in'),
    ]),
  }
}

async function changePassword(site: Site, asked: MemberRequest): Promise<void> {
  const { member, request, response } = asked
  const { currentPassword = '', password = '' } = (await readForm(request)).values
  await submit(site, { response, values: {}, again: changePage }, async () => {
    const [login] = await site.db.query<{ hash: string }>(
      sql`SELECT "passwordHash" AS hash FROM "MemberLogin" WHERE "userId" = ${member.id}`,
    )
    const attempt = { request, purpose: 'password', name: String(member.id) }
    const isRight = await withinLimits(site, attempt, () =>
      passwordMatches(currentPassword, login?.hash),
    )
    refuseFaults({
      currentPassword: isRight ? undefined : 'This is not your current password.',
      password: passwordFault(password),
    })
    const proof = await setPassword(site, member.id, await hashPassword(password))
    await beginSession(site, asked, proof)
    return '/account?notice=password'
  })
}

function changePage(state: FormState): Page {
  return {
    title: 'Change your password',
    isNarrow: true,
    body: form('/password', state, [
      html`<p class="muted">${t('This signs you out everywhere else.')}</p>`,
      textField(state, 'currentPassword', 'Current password', {
        type: 'password',
        autocomplete: 'current-password',
      }),
      newPasswordField(state, 'New password'),
      submitButton('Change password'),
    ]),
  }
}
