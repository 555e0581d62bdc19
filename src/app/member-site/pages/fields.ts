import { html, type Html, type HtmlPart, type Choice } from '../../../index.js'
import { t } from '../../speech/speech.js'
import type { FormState } from './form.js'

interface FieldOptions {
  type?: string
  autocomplete?: string
  help?: HtmlPart
  isOptional?: boolean
}

export function form(
  action: string,
  { error }: FormState,
  parts: HtmlPart,
  { isMultipart = false } = {},
): Html {
  return html`<form class="stack" method="post" action="${action}" ${isMultipart && html`enctype="multipart/form-data"`}>
${error && html`<p class="callout bad" role="alert">${t(error)}</p>`}
${parts}
</form>`
}

/** A password is never sent back. */
export function textField(
  state: FormState,
  name: string,
  label: string,
  { type = 'text', autocomplete = 'off', help, isOptional }: FieldOptions = {},
): Html {
  const value = type === 'password' ? '' : state.values[name]
  return field(
    state,
    { name, label, help },
    (own) =>
      html`<input ${own} type="${type}" value="${value}" autocomplete="${autocomplete}" ${!isOptional && html`required autocapitalize="none"`}>`,
  )
}

export function newPasswordField(state: FormState, label: string): Html {
  const options = { type: 'password', autocomplete: 'new-password', help: 'At least 8 characters.' }
  return textField(state, 'password', label, options)
}

/** Browsers drop the first line break in a textarea, so one is added. */
export function textArea(state: FormState, name: string, label: string, help?: string): Html {
  return field(
    state,
    { name, label, help },
    (own) => html`<textarea ${own} rows="5">\n${state.values[name]}</textarea>`,
  )
}

/** `control` is given the attributes that tie it to its label, its help and its fault. */
export function field(
  { faults = {} }: FormState,
  { name, label, help }: { name: string; label: string; help?: HtmlPart },
  control: (attributes: Html) => Html,
): Html {
  const fault = faults[name]
  const given = fault ?? help
  const note = typeof given === 'string' ? t(given) : given
  return html`<div class="field">
<label for="${name}">${t(label)}</label>
${control(html`id="${name}" name="${name}" ${!!note && html`aria-describedby="${name}-note"`} ${fault && html`aria-invalid="true"`}`)}
${note && html`<p class="${fault ? 'error' : 'help'}" id="${name}-note">${note}</p>`}
</div>`
}

export function choiceField(
  state: FormState,
  name: string,
  label: string,
  choices: Choice[],
): Html {
  const options = choices.map(
    (choice) =>
      html`<option value="${choice.value}" ${choice.value === state.values[name] && 'selected'}>${choice.label}</option>`,
  )
  return field(state, { name, label }, (own) => html`<select ${own}>${options}</select>`)
}

export function checkbox({ values }: FormState, name: string, label: string): Html {
  return html`<label class="check"><input type="checkbox" name="${name}" value="true" ${isTicked(values[name]) && 'checked'}> ${t(label)}</label>`
}

export function isTicked(value = ''): boolean {
  return /^(true|on|yes|1)$/i.test(value)
}

export function hiddenField(name: string, value: string | undefined): HtmlPart {
  return value && html`<input type="hidden" name="${name}" value="${value}">`
}

export function submitButton(label: string): Html {
  return html`<button class="button primary" type="submit">${t(label)}</button>`
}
