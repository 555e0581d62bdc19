import type { Job } from './define-job.js'
import type { Mail } from './define-mail.js'
import type { ModelDeclaration } from './define-model.js'
import type { Panel } from './define-panel.js'

/** A group in the sidebar. */
export interface Area {
  name: string
  label?: string
  models: ModelDeclaration[]
  jobs?: Job[]
  mails?: Mail[]
  panels?: Panel[]
}

export interface Config {
  areas?: Area[]
  /** Declarations, jobs, mails and panels that belong to no area. */
  models?: ModelDeclaration[]
  jobs?: Job[]
  mails?: Mail[]
  panels?: Panel[]
}

export function defineArea(area: Area): Area {
  return area
}

export function defineConfig(config: Config): Config {
  return config
}
