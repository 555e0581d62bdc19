import { html, PICTURE_LIMITS, type Html } from '../../../index.js'
import { t, markup, LANGUAGES } from '../../speech/speech.js'
import { USERNAME_HELP } from '../identity/names.js'
import {
  checkbox,
  choiceField,
  field,
  form,
  hiddenField,
  submitButton,
  textArea,
  textField,
} from '../pages/fields.js'
import type { FormState } from '../pages/form.js'
import { memberPath, type Page } from '../pages/page.js'
import { PRIVACY } from './privacy.js'
import { picturePath, type Profile } from './read.js'

export function profilePage(profile: Profile, state: FormState): Page {
  const optional = (name: string, label: string, type?: string): Html =>
    textField(state, name, label, { type, isOptional: true })
  const parts = html`<div class="card padded stack">
${pictureField(profile, state)}
<div class="pair">
${textField(state, 'username', 'Username', { autocomplete: 'username', help: USERNAME_HELP })}
${emailField(profile, state)}
</div>
${textArea(state, 'bio', 'Bio', 'Up to 500 characters.')}
<div class="pair">
${optional('location', 'Location')}
${optional('birthDate', 'Birth date', 'date')}
${optional('website', 'Website', 'url')}
${optional('githubUrl', 'GitHub link', 'url')}
${optional('twitterHandle', 'Twitter handle')}
${choiceField(state, 'language', 'Language', [{ value: '', label: t('As the organisation') }, ...LANGUAGES])}
</div>
</div>
<div class="card padded"><fieldset>
<legend>${t('What other members see')}</legend>
${hiddenField('privacy', 'all')}
${PRIVACY.map(({ setting, label }) => checkbox(state, setting, label))}
<p class="help">${t('They always see your username, your picture and your links. Staff see everything.')}</p>
</fieldset></div>
<div class="buttons">${submitButton('Save')}
<a class="button" href="${memberPath(profile.username)}">${t('View my profile')}</a></div>`
  return { title: 'Edit your profile', body: form('/profile', state, parts, { isMultipart: true }) }
}

function pictureField(profile: Profile, state: FormState): Html {
  const { keptPicture } = state.values
  const help = keptPicture
    ? 'The picture that you chose will be saved with the form.'
    : `JPEG, PNG or WebP, up to ${PICTURE_LIMITS.bytes / 2 ** 20} MB.`
  const source = keptPicture ? `data:image/webp;base64,${keptPicture}` : picturePath(profile)
  const input = (own: Html): Html =>
    html`<input ${own} type="file" accept="image/jpeg,image/png,image/webp">`
  return html`<div class="portrait">
<img src="${source}" alt="" width="96" height="96">
<div>
${field(state, { name: 'picture', label: 'Picture', help }, input)}
${hiddenField('keptPicture', keptPicture)}
${(keptPicture || profile.hasPicture) && checkbox(state, 'removePicture', 'Remove my picture')}
</div>
</div>`
}

function emailField({ newEmail }: Profile, state: FormState): Html {
  const help = newEmail
    ? markup('{email} takes effect once you open the link that we mailed there.', {
        email: html`<b>${newEmail}</b>`,
      })
    : 'A new address takes effect once you confirm it.'
  return html`<div>
${textField(state, 'email', 'Email', { type: 'email', autocomplete: 'email', help })}
${newEmail && checkbox(state, 'cancelNewEmail', 'Cancel this change')}
</div>`
}
