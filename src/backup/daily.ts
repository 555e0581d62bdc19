// The backups that the job keeps in DUEBOOK_BACKUPS.
import { randomBytes } from 'node:crypto'
import fs from 'node:fs/promises'
import { join } from 'node:path'
import { Refusal } from '../base/refusal.js'
import { counted } from '../base/words.js'
import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import type { JobContext } from '../schema/declarations/define-job.js'
import type { Report } from '../schema/declarations/report.js'

export interface KeptBackup {
  name: string
  takenAt: string
  bytes: number
}

const NEWEST_KEPT = 3
const DAYS_KEPT = 7
const NAME = /^duebook-(\d{4}-\d\d-\d\d)T(\d\d)(\d\d)(\d\d)Z-(\w+)\.backup$/

/** A config's own job of that name stays the one that runs. */
export function takesBackups({ settings, catalog }: Context): boolean {
  return settings.backupsFolder !== undefined && !catalog.jobs.some(({ name }) => name === 'backup')
}

export async function takeDailyBackup(context: JobContext): Promise<string> {
  const { db, settings, signal } = context
  const folder = String(settings.backupsFolder)
  await fs.mkdir(folder, { recursive: true, mode: 0o700 }).catch((cause: Error) => {
    throw new Refusal(`The folder for backups cannot be made (${cause.message}).`, { cause })
  })
  const mark = await markOf(context)
  const [clock] = await db.query<{ at: Date }>(sql`SELECT duebook.now() AS at`)
  const name = `duebook-${clock?.at.toISOString().replace(/:|\.\d+/g, '')}-${mark}.backup`
  const path = join(folder, name)
  const { backUp } = await import('./back-up.js')
  const { checkedBackup } = await import('./manifest.js')
  const isShipped = settings.schemaPath === undefined
  const { rows } = await backUp(context, path, { isShipped, signal })
  // No older backup goes for one that does not read back.
  await checkedBackup(path).catch(async (error: unknown) => {
    await fs.rm(path, { force: true })
    throw error
  })
  context.count('rows', rows)
  const outdated = surplus(await keptBackups(context)).map((backup) => backup.name)
  const broken = (await fs.readdir(folder)).filter((file) => file.includes(`-${mark}.backup.`))
  for (const file of [...outdated, ...broken.filter((file) => file.endsWith('.partial'))]) {
    if (file !== name) await fs.rm(join(folder, file), { force: true })
  }
  return `Saved ${counted(rows, 'row')}.`
}

export async function previewDailyBackup(): Promise<Report> {
  return { summary: 'All data will be saved to a new backup file. Work can go on meanwhile.' }
}

/** The newest first. */
export async function keptBackups(context: Context): Promise<KeptBackup[]> {
  const folder = context.settings.backupsFolder
  const names = folder === undefined ? [] : await fs.readdir(folder).catch(() => [])
  if (names.length === 0) return []
  const own = await markOf(context)
  const kept: KeptBackup[] = []
  for (const name of names.sort().reverse()) {
    const [, day, hours, minutes, seconds, mark] = NAME.exec(name) ?? []
    const file = mark === own && (await fs.stat(join(String(folder), name)).catch(() => undefined))
    if (file)
      kept.push({ name, takenAt: `${day}T${hours}:${minutes}:${seconds}Z`, bytes: file.size })
  }
  return kept
}

/** Many runs on one day must not push out the days before. */
function surplus(backups: KeptBackup[]): KeptBackup[] {
  const dayOf = (backup?: KeptBackup): string | undefined => backup?.takenAt.slice(0, 10)
  const daily = backups.filter((backup, index) => dayOf(backup) !== dayOf(backups[index - 1]))
  const kept = new Set([...backups.slice(0, NEWEST_KEPT), ...daily.slice(0, DAYS_KEPT)])
  return backups.filter((backup) => !kept.has(backup))
}

/** A database removes only its own files, so an empty one never pushes out those of a lost one. */
async function markOf({ db }: Pick<Context, 'db'>): Promise<string> {
  const stored = sql`SELECT value FROM duebook.secrets WHERE name = 'backup mark'`
  const [found] = await db.query<{ value: string }>(stored)
  if (found) return found.value
  await db.execute(sql`
    INSERT INTO duebook.secrets VALUES ('backup mark', ${randomBytes(3).toString('hex')})
    ON CONFLICT DO NOTHING`)
  return markOf({ db })
}
