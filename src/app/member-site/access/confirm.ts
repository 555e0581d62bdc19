import { Router } from 'express'
import { html, sql, updateRecord, type Context } from '../../../index.js'
import { markup } from '../../speech/speech.js'
import { findLink, spendLink, type Link } from '../identity/links.js'
import { activate } from '../identity/logins.js'
import { asMember, noteSignIn, visitorOf, type Site } from '../identity/visitor.js'
import { form, submitButton } from '../pages/fields.js'
import { sendPage } from '../pages/page.js'

/** The link proves the mailbox and not the password, so it signs nobody in. */
export function confirmationRoutes(site: Site): Router {
  const router = Router()
  for (const purpose of ['verify', 'change-address'] as const) {
    router
      .route(`/${purpose}/:token`)
      .get(async ({ params: { token } }, response) => {
        const { email, username } = await findLink(site, purpose, token)
        await sendPage(site, response, {
          title: 'Confirm your address',
          isNarrow: true,
          body: form(`/${purpose}/${token}`, { values: {} }, [
            html`<p>${markup('Use {email} for the account {username}?', { email: html`<b>${email}</b>`, username: html`<b>${username}</b>` })}</p>`,
            submitButton('Confirm'),
          ]),
        })
      })
      .post(async (request, response) => {
        const link = await findLink(site, purpose, request.params.token)
        await asMember(site, link, async (context) => {
          await spendLink(context, purpose, request.params.token)
          await (purpose === 'verify' ? activate(context, link.userId) : move(context, link))
        })
        const isOwner = (await visitorOf(site, request, response))?.id === link.userId
        if (isOwner && purpose === 'verify') await noteSignIn(site, [link.userId], true)
        response.redirect(303, `${isOwner ? '/profile' : '/login'}?notice=confirmed`)
      })
  }
  return router
}

async function move(context: Context, { userId, email }: Link): Promise<void> {
  await updateRecord(context, 'User', userId, { email })
  await context.db.execute(
    sql`UPDATE "MemberLogin" SET "newEmail" = NULL WHERE "userId" = ${userId}`,
  )
}
