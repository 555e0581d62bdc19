import { Router, type Request } from 'express'
import { html, pictureType, sql, type Html, type HtmlPart, type Sql } from '../../../index.js'
import { formatDay } from '../../billing/books/days.js'
import { t } from '../../speech/speech.js'
import { forMembers, type MemberRequest, type Site } from '../identity/visitor.js'
import { details } from '../pages/details.js'
import { sendPage } from '../pages/page.js'
import { DEFAULT_PICTURE_PATH } from '../pages/styles.js'
import { PRIVACY } from './privacy.js'
import { picturePath, readProfile, type Profile } from './read.js'

export function memberRoutes(site: Site): Router {
  return Router()
    .get('/members/:username', forMembers(site, showMember))
    .get('/members/:username/picture', forMembers(site, sendPicture))
}

/** The owner sees what the others see. */
async function showMember(site: Site, { member, request, response }: MemberRequest): Promise<void> {
  const profile = withoutHidden(await readProfile(site, isNamedIn(request)))
  const { username, bio, location, email, birthDate, website, githubUrl, twitterHandle } = profile
  const handle = twitterHandle?.replace(/^@/, '')
  await sendPage(site, response, {
    title: username,
    body: html`<div class="card">
<div class="portrait details">
<img src="${picturePath(profile)}" alt="Picture of ${username}" width="128" height="128">
${bio && html`<div class="prose">${bio}</div>`}
</div>
${details({
  Location: location,
  Email: email,
  'Birth date': birthDate && formatDay(birthDate),
  Website: link(website),
  GitHub: link(githubUrl),
  Twitter: handle && link(`https://x.com/${encodeURIComponent(handle)}`, `@${handle}`),
})}
</div>
${profile.userId === member.id && editLink()}`,
  })
}

function isNamedIn({ params }: Request): Sql {
  const name = String(params.username)
  return sql`duebook.lower(u.username) = duebook.lower(${name.includes('\0') ? null : name})`
}

function withoutHidden(profile: Profile): Profile {
  const hidden = PRIVACY.filter(({ setting }) => !profile[setting])
  return { ...profile, ...Object.fromEntries(hidden.map(({ name }) => [name, null])) }
}

/** A check in the database keeps these addresses to http and https. */
function link(address: string | null, text = address?.replace(/^https?:\/\//i, '')): HtmlPart {
  return address && html`<a href="${address}" rel="nofollow ugc noreferrer">${text}</a>`
}

function editLink(): Html {
  return html`<div class="buttons"><a class="button primary" href="/profile">${t('Edit profile')}</a>
<span class="muted">${t('This is what other members see.')}</span></div>`
}

async function sendPicture({ db }: Site, { request, response }: MemberRequest): Promise<void> {
  const [found] = await db.query<{ picture: Buffer | null }>(sql`
    SELECT picture FROM "Profile" p JOIN "User" u ON u.id = p."userId" WHERE ${isNamedIn(request)}`)
  const type = found?.picture && pictureType(found.picture)
  if (!type) return response.redirect(DEFAULT_PICTURE_PATH)
  response.type(type).set('Cache-Control', 'private, no-cache').send(found.picture)
}
