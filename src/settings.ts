import type { Sender } from './mail/address.js'

export interface Settings {
  host: string
  port: number
  /** Absent for the embedded server. */
  databaseUrl?: string
  dataFolder: string
  /** A schema and declarations of the user's own. Absent for the shipped application. */
  schemaPath?: string
  configPath?: string
  adminEmail?: string
  adminPassword?: string
  jobsAreOn: boolean
  lockSeconds: number
  timeZone: string
  publicUrl?: string
  smtpUrl?: string
  mailFrom?: Sender
}
