import type { Job } from './define-job.js'
import type { Mail } from './define-mail.js'
import type { ModelDeclaration } from './define-model.js'

/** A group in the sidebar. */
export interface Area {
  name: string
  label?: string
  models: ModelDeclaration[]
  jobs?: Job[]
  mails?: Mail[]
}

export interface Config {
  areas?: Area[]
  /** Declarations, jobs and mails that belong to no area. */
  models?: ModelDeclaration[]
  jobs?: Job[]
  mails?: Mail[]
}

export function defineArea(area: Area): Area {
  return area
}

export function defineConfig(config: Config): Config {
  return config
}
