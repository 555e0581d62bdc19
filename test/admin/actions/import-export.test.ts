import { once } from 'node:events'
import { request, type IncomingMessage } from 'node:http'
import { text } from 'node:stream/consumers'
import { parse } from 'csv-parse/sync'
import { beforeAll, expect, test } from 'vitest'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'

const t = useDatabase()
const admin = useAdmin(t)
let editor: Client
let viewer: Client
const urlOf = (path: string) => `${admin.url}/api/resources/${path}`
const exporting = (as: Client, path: string) =>
  fetch(urlOf(path), { headers: { cookie: as.cookie } })

async function upload(as: Client, model: string, file: string, options: unknown = {}) {
  const preface = JSON.stringify(options)
  const answer = await fetch(
    urlOf(`${model}/actions/import?preface=${Buffer.byteLength(preface)}`),
    {
      method: 'POST',
      headers: { cookie: as.cookie, 'content-type': 'application/octet-stream' },
      body: preface + file,
    },
  )
  return { ...(await answer.json()), status: answer.status }
}

async function started(path: string, method = 'GET', headers = {}) {
  const sent = request(urlOf(path), { method, headers: { cookie: editor.cookie, ...headers } })
  sent.on('error', () => undefined).flushHeaders()
  return ((await once(sent, 'response')) as [IncomingMessage])[0]
}

beforeAll(async () => {
  editor = await admin.signIn('editor')
  viewer = await admin.signIn('viewer', { Note: 'none' })
})

test('one file sent twice at once counts once, and only its sender sees the result', async () => {
  const file = 'title,pages\n=SUM(A1),10\nEmma,-1\nUlysses,700'
  const runs = await Promise.all([upload(editor, 'Book', file), upload(editor, 'Book', file)])
  for (const { id } of runs) {
    const result = () => editor.get('Book/actions/import', { id })
    await expect.poll(result, { timeout: 30_000 }).toMatchObject({ report: { rejected: 1 } })
  }
  expect(await t.rows('SELECT FROM "Book"')).toHaveLength(2)
  const other = await admin.signIn('admin')
  expect((await other.get('Book/actions/rejectedRows', { id: runs[0].id })).status).toBe(404)
})

test('an export is the list as filtered and sorted, for those who may see it', async () => {
  await t.rows(
    `INSERT INTO "User" (username, email) VALUES ('+x', 'x@example.org'), ('y', 'y@example.org'), ('z', 'z@example.net')`,
  )
  const answer = await exporting(
    viewer,
    'User/actions/export?filters.email=.org&sortBy=username&direction=desc',
  )
  expect(answer.headers.get('content-disposition')).toMatch(/^attachment; filename="?Members.csv/)
  const rows = parse(await answer.text(), { columns: true })
  expect(rows).toMatchObject([{ username: 'y', balance: '0' }, { username: "'+x" }])
  expect((await exporting(viewer, 'Note/actions/export')).status).toBe(403)
  expect((await exporting(viewer, 'User/actions/export?filters.nothing=1')).status).toBe(400)
  expect((await exporting(viewer, 'User/actions/export?format=pdf')).status).toBe(400)
})

test('a viewer cannot import, and bad uploads are refused in words', async () => {
  expect((await upload(viewer, 'Book', 'title\nx', { dryRun: true })).status).toBe(403)
  const refusal = async (file: string, options: unknown) =>
    (await upload(editor, 'Book', file, options)).notice.message
  expect(await refusal('title,pages\nx,1', { dates: 'ymd' })).toMatch(/dmy or mdy/)
  expect(await refusal('title,pages\nx,1', { kind: 'constructor' })).toMatch(/no import named/)
  expect(await refusal('title,pages\nx,"1,000"', {})).toMatch(/Nothing was imported.*two ways/)
  expect((await editor.post('Book/actions/import', { title: 'x' })).notice.message).toMatch(
    /as the body/,
  )
  const { report } = await upload(editor, 'Book', 'title,pages\n"a\0b",1\nfine,1', { dryRun: true })
  expect(report).toMatchObject({ created: 1, rejections: [{ line: 2, column: 'title' }] })
  const huge = await started('Book/actions/import', 'POST', {
    'content-length': 2 ** 30,
    'content-type': 'text/csv',
  })
  expect(await text(huge)).toMatch(/larger than 100 MB/)
  huge.socket?.destroy()
})

test('an export waits for its reader, keeps its snapshot, and ends when the reader leaves', async () => {
  await t.rows(`INSERT INTO "Note" (title) VALUES ('Long');
    INSERT INTO "NoteLine" ("noteId", text)
    SELECT 1, (SELECT string_agg(md5(n || '.' || part), '') FROM generate_series(1, 600) part)
    FROM generate_series(1, 1500) n`)
  const open = async () =>
    (
      await t.rows(`SELECT FROM pg_stat_activity
      WHERE datname = current_database() AND query LIKE 'FETCH%' AND state <> 'idle'`)
    ).length
  for (const format of ['csv', 'xlsx']) {
    const unread = await started(`NoteLine/actions/export?format=${format}`)
    await expect.poll(open).toBe(1)
    unread.destroy()
    await expect.poll(open, { timeout: 10_000 }).toBe(0)
  }
  const slow = await started('NoteLine/actions/export?format=json')
  expect(await open()).toBe(1)
  await t.rows('DELETE FROM "NoteLine"')
  expect(JSON.parse(await text(slow))).toHaveLength(1500)
})
