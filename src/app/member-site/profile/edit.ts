import { Router } from 'express'
import { PICTURE_LIMITS, preparePicture, Refusal, sql } from '../../../index.js'
import { forMembers, type MemberRequest, type Site } from '../identity/visitor.js'
import { isTicked } from '../pages/fields.js'
import { readForm, submit, type FormState, type FormValues } from '../pages/form.js'
import { sendPage, type Page } from '../pages/page.js'
import { profilePage } from './form.js'
import { PRIVACY } from './privacy.js'
import { readProfile, type Profile } from './read.js'
import { saveProfile } from './save.js'

export function profileRoutes(site: Site): Router {
  return Router()
    .get('/profile', forMembers(site, showForm))
    .post('/profile', forMembers(site, takeForm))
}

async function showForm(site: Site, { member, response }: MemberRequest): Promise<void> {
  const profile = await readProfile(site, sql`u.id = ${member.id}`)
  await sendPage(site, response, profilePage(profile, { values: valuesOf(profile) }))
}

function valuesOf(profile: Profile): FormValues {
  return Object.fromEntries(
    Object.entries(profile).map(([name, value]) => [name, String(value ?? '')]),
  )
}

async function takeForm(site: Site, { member, request, response }: MemberRequest): Promise<void> {
  const sent = await readForm(request, { fileBytes: PICTURE_LIMITS.bytes })
  const profile = await readProfile(site, sql`u.id = ${member.id}`)
  const values = { ...untickedBoxes(sent.values), ...sent.values }
  const kept =
    values.keptPicture && !isTicked(values.removePicture) ? values.keptPicture : undefined
  const picture = sent.file ?? (kept === undefined ? undefined : Buffer.from(kept, 'base64'))
  const again = async (state: FormState): Promise<Page> =>
    profilePage(profile, await keepPicture(state, picture))
  await submit(site, { response, values: { ...valuesOf(profile), ...values }, again }, async () => {
    const isMoving = await saveProfile(site, { request, profile, values, picture })
    return `/profile?notice=${isMoving ? 'new-address' : 'saved'}`
  })
}

/** A browser leaves out an unticked box. `privacy` tells that from a script that leaves it alone. */
function untickedBoxes({ privacy }: FormValues): FormValues {
  return privacy ? Object.fromEntries(PRIVACY.map(({ setting }) => [setting, 'false'])) : {}
}

/** No page can fill in a file input, so a good picture comes back in a hidden field. */
async function keepPicture(state: FormState, picture: Buffer | undefined): Promise<FormState> {
  const values: FormValues = { ...state.values, keptPicture: undefined }
  try {
    values.keptPicture = picture && (await preparePicture(picture)).toString('base64')
    return { ...state, values }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    return { ...state, values, faults: { ...state.faults, picture: error.message } }
  }
}
