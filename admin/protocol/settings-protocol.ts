import type { Storable } from '../../src/settings/settings.js'
import type { MailServer } from '../../src/settings/stored.js'

/** `GET api/pages/settings`. A text is empty while nothing is set. No password is ever in it. */
export interface SettingsAnswer {
  timeZone: string
  publicUrl: string
  mailFrom: string
  server?: Omit<MailServer, 'password'> & { hasPassword: boolean }
  isMailTested: boolean
  isDemo: boolean
  /** The name of the environment's variable, for each value that it sets. */
  fixed: Partial<Record<Storable, string>>
  areas: { name: string; label: string; models: string[]; isShown: boolean; isPinned: boolean }[]
}
