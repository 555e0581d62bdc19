import { Refusal } from '../src/base/refusal.js'
import { listed } from '../src/base/words.js'
import type { Area, Config, Webhook } from '../src/schema/declarations/define-config.js'
import type { Job } from '../src/schema/declarations/define-job.js'
import type { FieldDeclaration, ModelDeclaration } from '../src/schema/declarations/define-model.js'
import type { Fieldset, Header } from '../src/schema/declarations/define-page.js'

type Form = 'list' | 'text' | 'function' | 'any'
type Forms<Options> = Record<keyof Options, Form>

const PART = {
  models: 'list',
  jobs: 'list',
  mails: 'list',
  panels: 'list',
  reports: 'list',
  routes: 'function',
  rawRoutes: 'function',
} as const
const CONFIG: Forms<Config> = {
  ...PART,
  areas: 'list',
  areasOff: 'list',
  webhooks: 'list',
  translations: 'any',
  adminjs: 'any',
}
const AREA: Forms<Area> = {
  ...PART,
  name: 'text',
  label: 'text',
  ownFields: 'any',
  optional: 'any',
}
const WEBHOOK: Forms<Webhook> = { url: 'text', secret: 'text', events: 'list' }
const JOB: Forms<Job> = {
  ...all('text', 'name', 'label', 'description', 'schedule'),
  ...all('function', 'run', 'preview', 'wakesWhen'),
  models: 'list',
}
const MODEL: Forms<ModelDeclaration> = {
  ...all('text', 'name', 'label', 'pluralLabel'),
  ...all('list', 'list', 'search', 'hideWhen', 'editInList'),
  ...all('any', 'calendar', 'board'),
  views: 'any',
  suggest: 'function',
  ...{ handle: 'text', header: 'any', fieldsets: 'list', withNew: 'any' },
  ...all('function', 'scope', 'narrowSearch', 'warn', 'beforeSave', 'afterSave'),
  ...all('any', 'title', 'sort', 'fields', 'computed', 'filters', 'inline', 'single', 'allow'),
  ...all('any', 'messages', 'actions', 'lock', 'rollups', 'expires', 'softDelete', 'latest'),
  ...all('any', 'noOverlap', 'touches', 'notify', 'imports', 'sidebar', 'count'),
}
const HEADER: Forms<Header> = all('list', 'status', 'figures', 'actions')
const FIELDSET: Forms<Fieldset> = {
  ...all('text', 'label', 'tab', 'look'),
  ...all('list', 'fields', 'related', 'reads'),
  report: 'function',
}
const FIELD: Forms<FieldDeclaration> = {
  ...all('text', 'label', 'help', 'widget', 'currency', 'editable', 'readRole', 'writeRole'),
  ...all('function', 'narrow', 'order'),
  ...all('any', 'choices', 'initial', 'hidden', 'secret', 'rows', 'suggestsToday'),
}

/** The manual's tables are tested against these. */
export const OPTIONS = { config: CONFIG, model: MODEL, field: FIELD, job: JOB }

/** A config is run without a type check, where a misspelt option would quietly do nothing. */
export function checkConfig(config: Config): void {
  check('The config', config, CONFIG)
  if (!Array.isArray(config.adminjs?.resources ?? []))
    throw new Refusal('"adminjs" needs a list for "resources".')
  for (const [index, webhook] of (config.webhooks ?? []).entries())
    check(`Webhook ${index + 1}`, webhook, WEBHOOK, 'url', 'secret', 'events')
  for (const area of config.areas ?? [])
    check(`The area ${area?.name}`, area, AREA, 'name', 'models')
  for (const { models = [], jobs = [] } of [...(config.areas ?? []), config]) {
    for (const job of jobs) check(`The job ${job?.name}`, job, JOB, 'name', 'schedule', 'run')
    for (const model of models) {
      check(`The declaration of ${model?.name}`, model, MODEL, 'name')
      check(`The header of ${model.name}`, model.header ?? {}, HEADER)
      for (const set of model.fieldsets ?? []) check(`A fieldset of ${model.name}`, set, FIELDSET)
      for (const [name, field] of Object.entries(model.fields ?? {})) {
        check(`The declaration of ${model.name}.${name}`, field, FIELD)
      }
    }
  }
}

function check(
  owner: string,
  given: unknown,
  forms: Record<string, Form>,
  ...needed: string[]
): void {
  const subject = owner.replace(/ (of )?undefined$/, ' without a name')
  if (typeof given !== 'object' || given === null) throw new Refusal(`${subject} is not an object.`)
  const entries = Object.entries(given).filter(([, value]) => value !== undefined)
  for (const [name, value] of entries) {
    const form = Object.hasOwn(forms, name) ? forms[name] : undefined
    if (form === undefined) {
      const known = listed(Object.keys(forms).sort(), 'conjunction')
      throw new Refusal(`${subject} has an unknown option, "${name}". It takes ${known}.`)
    }
    if (!fits(value, form)) throw new Refusal(`${subject} needs a ${form} for "${name}".`)
  }
  const lacking = needed.find((name) => !entries.some(([key]) => key === name))
  if (lacking) throw new Refusal(`${subject} lacks "${lacking}".`)
}

function fits(value: unknown, form: Form): boolean {
  if (form === 'list') return Array.isArray(value)
  return form === 'any' || typeof value === (form === 'text' ? 'string' : 'function')
}

function all<Name extends string>(form: Form, ...names: Name[]): Record<Name, Form> {
  return Object.fromEntries(names.map((name) => [name, form])) as Record<Name, Form>
}
