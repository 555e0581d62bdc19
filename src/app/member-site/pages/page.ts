import type { Response } from 'express'
import { html, type Context, type Html, type HtmlPart } from '../../../index.js'
import { t, currentLocale } from '../../speech/speech.js'
import { siteName } from '../identity/site-name.js'
import type { Member } from '../identity/visitor.js'

export interface Page {
  title: string
  body: HtmlPart
  /** One small card, which holds the heading too. */
  isNarrow?: boolean
  footer?: Html
}

// An address names a notice and never holds its text, so no link can put words on a page.
const NOTICES = new Map([
  ['signed-out', 'You have signed out.'],
  ['confirmed', 'Your email address is confirmed.'],
  ['password', 'Your password is saved.'],
  ['saved', 'Your profile is saved.'],
  ['new-address', 'Your profile is saved. Open the link that we mailed to your new address.'],
])

export async function sendPage(context: Context, response: Response, page: Page): Promise<void> {
  const { body, isNarrow, footer } = page
  const title = t(page.title)
  const name = (await siteName(context)) ?? t('Member site')
  const member = response.locals.member as Member | undefined
  const { notice: key } = response.req.query
  const notice = typeof key === 'string' ? NOTICES.get(key) : undefined
  const whole = html`<!doctype html>
<html lang="${currentLocale()}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${title} · ${name}</title>
<link rel="icon" href="/site/icon.svg">
<link rel="stylesheet" href="/site/style.css">
</head>
<body>
<header class="site-bar"><div>
<a class="brand" href="/"><img src="/site/icon.svg" alt="" width="28" height="28">${name}</a>
${member && navigation(member, response.req.path)}
</div></header>
<main class="stack ${isNarrow && 'card narrow'}">
<h1>${title}</h1>
${notice && html`<p class="callout good" role="status">${t(notice)}</p>`}
${body}
</main>
${footer && html`<footer>${footer}</footer>`}
${!currentLocale().startsWith('en') && html`<p class="translated">${t('This page is machine-translated.')}</p>`}
</body>
</html>`
  response.type('html').send(String(whole))
}

function navigation({ username }: Member, here: string): Html {
  const link = (path: string, label: string): Html =>
    html`<a href="${path}" ${path === here && html`aria-current="page"`}>${t(label)}</a>`
  return html`<nav aria-label="${t('Main')}">
${link('/account', 'Account')}${link(memberPath(username), 'Profile')}${link('/password', 'Password')}
<form method="post" action="/logout"><button>${t('Sign out')}</button></form>
</nav>`
}

export function memberPath(username: string): string {
  return `/members/${encodeURIComponent(username)}`
}
