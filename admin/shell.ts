import { html, type Html } from '../src/http/html.js'
import type { SignInView } from '../src/http/sign-in.js'
import { readManifest } from './assets.js'
import type { AdminState } from './protocol.js'
import { t } from './ui/translate.js'

export function shellPage(state: AdminState): string {
  const body = html`<div id="app"></div>
<noscript><p class="callout">${t('Duebook needs JavaScript. Please turn it on and reload.')}</p></noscript>
<script id="duebook-state" type="application/json">${scriptText(state)}</script>
<script type="module" src="${state.rootPath}/assets/${readManifest().script}"></script>`
  return page(state.rootPath, 'Duebook', body)
}

/** A script element knows no entities, so JSON's own escape keeps `</script>` out of it. */
function scriptText(state: AdminState): Html {
  const json = JSON.stringify(state).replaceAll('<', '\\u003c')
  return html(Object.assign([json], { raw: [json] }))
}

export function signInPage(view: SignInView): string {
  const { rootPath, error, next, asksForCode } = view
  const body = html`<main class="sign-in">
<form class="card" method="post" action="${rootPath}/login">
<p class="brand"><img src="${rootPath}/assets/${readManifest().icon}" alt="" width="28" height="28">Duebook</p>
<h1>${t('Sign in')}</h1>
${error && html`<p class="callout bad" role="alert">${error}</p>`}
${next && html`<input type="hidden" name="next" value="${next}">`}
${asksForCode ? codeField() : passwordFields(view.email)}
<button class="button primary">${t('Sign in')}</button>
${asksForCode && html`<a href="${rootPath}/login">${t('Start again')}</a>`}
</form>
</main>`
  return page(rootPath, `${t('Sign in')} · Duebook`, body)
}

function codeField(): Html {
  return html`<div class="field">
<label for="code">${t('Code')}</label>
<input id="code" name="code" autocomplete="one-time-code" aria-describedby="code-help" required autofocus>
<p class="help" id="code-help">${t('The six digits from your authenticator app, or a recovery code.')}</p>
</div>`
}

function passwordFields(email: string | undefined): Html {
  return html`<div class="field">
<label for="email">${t('Email')}</label>
<input id="email" name="email" inputmode="email" autocapitalize="none" autocomplete="username" value="${email}" required ${!email && 'autofocus'}>
</div>
<div class="field">
<label for="password">${t('Password')}</label>
<input id="password" name="password" type="password" autocomplete="current-password" required ${!!email && 'autofocus'}>
</div>`
}

function page(rootPath: string, title: string, body: Html): string {
  const { icon, style } = readManifest()
  return String(html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${title}</title>
<link rel="icon" href="${rootPath}/assets/${icon}">
<link rel="stylesheet" href="${rootPath}/assets/${style}">
</head>
<body>
${body}
</body>
</html>`)
}
