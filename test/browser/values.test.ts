import { readFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { box, press, save, see } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const schemaPath = fileURLToPath(new URL('values.prisma', import.meta.url))
const CODE = 'a/b 100%2F?#é'

const setup = `
  CREATE TYPE "Mood" AS ENUM ('CALM', 'BUSY');
  CREATE TABLE "Sample" (code text PRIMARY KEY, name text, blank text, lines text, big bigint,
    exact numeric(40, 20), ratio float8, maybe boolean, day date, clock time, instant timestamptz,
    mood "Mood", moods "Mood"[], numbers int[], data jsonb, file bytea);
  CREATE TABLE "Robot" (id serial PRIMARY KEY, name text NOT NULL, "apiToken" text NOT NULL);
  INSERT INTO "Sample" VALUES ('${CODE}', 'Full', '', E' one\\r\\ntwo ', 9223372036854775807,
    12345678901234567890.00000000000000000001, 0.1, false, '2024-03-01', '08:15:30.123456',
    '2024-03-01 00:30:15.123456Z', 'CALM', '{BUSY,CALM}', '{3,1}',
    '{"a.b": 12345678901234567890, "c": [true, null]}', '\\x00ff')`
const env = () => ({ DUEBOOK_TIME_ZONE: 'Asia/Tokyo' })

describeSite('values, seen from far west', { schemaPath, setup, env }, ({ t, browser }) => {
  const visit = (path: string) => browser.visit(path, { timezoneId: 'Pacific/Honolulu' })
  const stored = async (code: string, columns = 's::text') =>
    (await t.rows(`SELECT ${columns} FROM "Sample" s WHERE code = $1`, [code]))[0]

  test('are shown exactly, and opening and saving changes none', async () => {
    const before = await stored(CODE)
    const page = await visit('/resources/Sample')
    await page.locator('.row-link').click()
    await page.reload()
    await see(page, /^1 Mar 2024$/)
    await see(page, '1 Mar 2024, 09:30 GMT+9')
    await see(page, '9,223,372,036,854,775,807')
    await see(page, '12,345,678,901,234,567,890.00000000000000000001')
    await see(page, '"a.b": 12345678901234567890')
    await see(page, 'Blank')
    const download = page.waitForEvent('download')
    await press(page, 'Download (2 bytes)')
    expect([...(await readFile(await (await download).path()))]).toEqual([0, 255])

    await press(page, 'Edit')
    expect(await box(page, 'Day').inputValue()).toBe('2024-03-01')
    expect(await box(page, 'Instant').inputValue()).toBe('2024-03-01')
    expect(await box(page, 'Time of “Instant”').inputValue()).toBe('09:30:15')
    await save(page)
    expect(await stored(CODE)).toEqual(before)
  })

  test('that no picker or plain list holds are shown, and edited in their shape', async () => {
    await t.rows(`INSERT INTO "Sample" (code, name, day, instant, numbers)
      VALUES ('odd', 'Odd', 'infinity', '0044-03-15 12:00Z BC', '{{1,2},{3,4}}')`)
    const page = await visit('/resources/Sample/records/odd/show')
    await see(page, '[3,4]')
    await press(page, 'Edit')
    expect(await box(page, 'Day').inputValue()).toBe('infinity')
    await page.getByLabel('Numbers, item 2, item 1', { exact: true }).fill('9')
    await save(page)
    expect(await stored('odd', 'day::text, numbers::text')).toEqual({
      day: 'infinity',
      numbers: '{{1,2},{9,4}}',
    })
  })

  test('that are secret are typed unseen, and never shown again', async () => {
    const page = await visit('/resources/Robot/actions/new')
    await box(page, 'Name').fill('Sweeper')
    await box(page, 'API token').fill('hunter2')
    expect(await box(page, 'API token').getAttribute('type')).toBe('password')
    await save(page)
    await press(page, 'Edit')
    await box(page, 'Name').fill('Changed')
    expect(await page.content()).not.toContain('hunter2')
    expect(await box(page, 'API token').count()).toBe(0)
    await save(page)
    expect(await t.rows('SELECT name, "apiToken" FROM "Robot"')).toEqual([
      { name: 'Changed', apiToken: 'hunter2' },
    ])
  })

  test('are stored as typed, and can be unset again', async () => {
    const page = await visit('/resources/Sample/actions/new')
    const typed = {
      Code: 'new',
      Name: 'Typed',
      Big: '-9007199254740993',
      Exact: '0.30000000000000000001',
      Day: '2024-12-31',
      Clock: '23:59',
      Instant: '2025-01-01',
      'Time of “Instant”': '08:00',
      Data: '{"n": 1',
    }
    for (const [label, text] of Object.entries(typed)) await box(page, label).fill(text)
    await see(page, 'This is not valid JSON')
    await box(page, 'Data').fill('{"n": 1}')
    await box(page, 'Blank').focus()
    await page.locator('.text-editor:focus-within button').click()
    await box(page, 'Maybe').selectOption('No')
    await box(page, 'Busy').check()
    await press(page, 'Add an item')
    await page.keyboard.type('0')
    const buffer = Buffer.from([1, 2, 250])
    await box(page, 'File').setInputFiles({ name: 'a.bin', mimeType: 'text/plain', buffer })
    await page.getByRole('button', { name: 'Remove the file' }).waitFor()
    await save(page)
    const columns = `name, blank, lines, big::text, exact::text, maybe, day::text, clock::text,
      (instant AT TIME ZONE 'UTC')::text AS instant, moods::text, numbers, data::text, file::text`
    const first = await stored('new', columns)
    expect(first).toEqual({
      ...{
        name: 'Typed',
        blank: '',
        lines: null,
        big: typed.Big,
        exact: typed.Exact,
        maybe: false,
      },
      ...{ day: typed.Day, clock: '23:59:00', instant: '2024-12-31 23:00:00', moods: '{BUSY}' },
      ...{ numbers: [0], data: '{"n": 1}', file: '\\x0102fa' },
    })

    await press(page, 'Edit')
    for (const label of ['Name', 'Big', 'Day', 'Data']) await box(page, label).fill('')
    await box(page, 'Blank').focus()
    await press(page, 'Unset')
    await box(page, 'Maybe').selectOption('Not set')
    await press(page, 'Remove the file')
    await save(page)
    const unset = ['name', 'blank', 'big', 'day', 'data', 'maybe', 'file'].map((name) => [
      name,
      null,
    ])
    expect(await stored('new', columns)).toEqual({ ...first, ...Object.fromEntries(unset) })
  })
})
