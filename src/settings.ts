export interface Settings {
  host: string
  port: number
  /** Absent for the embedded server. */
  databaseUrl?: string
  dataFolder: string
  adminEmail?: string
  adminPassword?: string
  jobsAreOn: boolean
  lockSeconds: number
  timeZone: string
  publicUrl?: string
  smtpUrl?: string
}
