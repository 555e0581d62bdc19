import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { listJobs } from '../../jobs/scheduler/job-list.js'
import { checkedBackup } from '../../src/backup/manifest.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { useAdmin } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'

const backupsFolder = useFolder()
const t = useDatabase({ settings: { backupsFolder } })
const admin = useAdmin(t)

async function backUpAt(instant: string) {
  await t.setClock(instant)
  const { finished } = await admin.runner.start('backup', { startedBy: 'test' })
  expect(await finished).toMatchObject({ status: 'succeeded' })
}

test('it is on with the embedded server, and otherwise where a folder is named', () => {
  const folderWith = (env) => readSettings({ DUEBOOK_DATA: '/data', ...env }).backupsFolder
  const DATABASE_URL = 'postgresql://localhost/books'
  expect(folderWith({})).toBe('/data/backups')
  expect(folderWith({ DUEBOOK_BACKUPS: 'off' })).toBeUndefined()
  expect(folderWith({ DATABASE_URL })).toBeUndefined()
  expect(folderWith({ DATABASE_URL, DUEBOOK_BACKUPS: '/safe' })).toBe('/safe')
})

test('a config’s own job of that name stays', () => {
  const own = { name: 'backup', schedule: '0 0 * * *', run: async () => 'Mine' }
  const jobs = listJobs({ ...t.context, catalog: { ...t.context.catalog, jobs: [own] } })
  expect(jobs.filter(({ name }) => name === 'backup')).toMatchObject([{ definition: own }])
})

test('it keeps the last three and one for each of seven days, and no other file goes', async () => {
  const others = ['duebook-2020-01-01T000000Z-abcdef.backup', 'notes.txt']
  for (const name of others) writeFileSync(join(backupsFolder, name), '')
  for (let day = 1; day <= 8; day++) await backUpAt(`2026-03-0${day}T03:30:00Z`)
  const killed = `${readdirSync(backupsFolder).sort()[1]}.12345678.partial`
  writeFileSync(join(backupsFolder, killed), '')
  for (const hour of [10, 11, 12]) await backUpAt(`2026-03-08T${hour}:00:00Z`)
  const names = readdirSync(backupsFolder).sort()
  expect(names).toEqual(expect.arrayContaining(others))
  expect(names.slice(1, -1).map((name) => name.slice(16, 21))).toEqual([
    ...['02T03', '03T03', '04T03', '05T03', '06T03', '07T03'],
    ...['08T10', '08T11', '08T12'],
  ])
})

test('the Jobs page shows the last one, and only an admin can download it', async () => {
  const [chief, editor] = [await admin.signIn('admin'), await admin.signIn('editor')]
  const last = { takenAt: '2026-03-08T12:00:00Z', bytes: expect.any(Number) }
  expect((await chief.get('/pages/jobs')).backups).toEqual({ last, folder: backupsFolder })
  expect((await editor.get('/pages/jobs')).backups).toEqual({ last })
  expect((await editor.get('/pages/backup')).status).toBe(403)
  const answer = await fetch(`${admin.url}/api/pages/backup`, { headers: { cookie: chief.cookie } })
  const path = join(
    backupsFolder,
    /filename="?([^"]+)/.exec(answer.headers.get('content-disposition')!)![1]!,
  )
  expect(Buffer.from(await answer.arrayBuffer()).equals(readFileSync(path))).toBe(true)
  expect(await checkedBackup(path)).toMatchObject({ takenAt: '2026-03-08T12:00:00.000Z' })
})
