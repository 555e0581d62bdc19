// What the checkout's browser test and the installed package's check both do in this project.
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import type { Page } from 'playwright-core'
import { expect } from 'vitest'
import { box, press, save, see } from '../../support/browser.js'

export const workshopTables = `
  CREATE TABLE "Tool" (id serial PRIMARY KEY, name text NOT NULL, stars int, price numeric(30, 10),
    serial text, specs jsonb, "photoKey" text, "photoType" text);
  CREATE TABLE "Part" (id serial PRIMARY KEY, name text NOT NULL, stars int,
    "toolId" int NOT NULL REFERENCES "Tool");
  CREATE TABLE "Keeper" (id serial PRIMARY KEY, email text NOT NULL, digest text NOT NULL, note text);
  CREATE TABLE "Manual" (id serial PRIMARY KEY, title text NOT NULL, author text, remark text,
    keys text[], buckets text[], types text[]);
  CREATE TABLE "Shelf" (id serial PRIMARY KEY, name text NOT NULL);
  INSERT INTO "Tool" (name, stars, serial, specs) VALUES
    ('Ladder', 1, 'L-1', '{"rungs": 7, "weight": "9"}'), ('Saw', 3, NULL, NULL);
  INSERT INTO "Part" (name, "toolId") VALUES ('Foot', 1);
  INSERT INTO "Shelf" (name) VALUES ('Top')`

export interface Workshop {
  page: Page
  root: string
  uploads: string
  rows(query: string): Promise<Record<string, unknown>[]>
}

const DOT =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=='

export function choose(page: Page, ...names: string[]) {
  const files = names.map((name) =>
    name.endsWith('.png')
      ? { name, mimeType: 'image/png', buffer: Buffer.from(DOT, 'base64') }
      : { name, mimeType: 'text/html', buffer: Buffer.from(name) },
  )
  return page.locator('input[type=file]').setInputFiles(files)
}

/** The plugin's button for it has only an icon. */
export function removeFile(page: Page, name: string) {
  return page.getByText(name).locator('../..').getByRole('button').click()
}

export function filesIn(uploads: string, ending: string) {
  return readdirSync(uploads, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(ending))
    .sort()
}

export async function rateATool({ page, root, rows }: Workshop) {
  await page.goto(`${root}/resources/Tool/records/2/edit`)
  await press(page, '★★')
  await save(page)
  await see(page.getByTitle('show'), '2 of 3')
  expect(await rows('SELECT stars FROM "Tool" WHERE id = 2')).toEqual([{ stars: 2 }])
}

export async function renameATool({ page, root }: Workshop) {
  await page.goto(`${root}/resources/Tool/records/2/show`)
  await press(page, 'Rename')
  await page.getByRole('textbox', { name: 'Name' }).fill('Bow saw')
  await press(page, 'Use this name')
  await see(page, '“Bow saw” was saved.')
  await page.getByRole('heading', { name: 'Bow saw' }).waitFor()
  expect(page.url()).toBe(`${root}/resources/Tool/records/2/show`)
}

export async function countTheStock({ page, root, rows }: Workshop) {
  await page.goto(`${root}/pages/stock`)
  await see(page, `Tools in stock: ${(await rows('SELECT 1 FROM "Tool"')).length}`)
  await see(page, 'Seen by admin@example.org.')
  await press(page, 'Count')
  await press(page, 'Proceed')
  await see(page, 'Counted in Leeds.')
  await press(page, 'Open the shelves')
  await page.getByRole('heading', { name: 'Shelves' }).waitFor()
  expect(page.url()).toBe(`${root}/resources/Shelf`)
}

export async function addChangeAndRemoveAPhoto({ page, root, rows, uploads }: Workshop) {
  await page.goto(`${root}/resources/Tool/actions/new`)
  await choose(page, 'first.png')
  await box(page, 'Name').fill('Drill')
  await save(page)
  const id = /records\/(\d+)/.exec(page.url())![1]
  const stored = () => rows(`SELECT "photoKey" AS key FROM "Tool" WHERE id = ${id}`)
  const picture = page.getByRole('img', { name: `${id}/first.png` })
  await expect
    .poll(() => picture.evaluate((image) => image.naturalWidth), { timeout: 20_000 })
    .toBe(1)

  await press(page, 'Edit')
  await choose(page, 'second.png')
  await save(page)
  expect(await stored()).toEqual([{ key: `${id}/second.png` }])
  expect(filesIn(uploads, '.png').filter((name) => name.startsWith(`${id}/`))).toEqual([
    `${id}/second.png`,
  ])

  await press(page, 'Edit')
  await removeFile(page, 'second.png')
  await save(page)
  expect(await stored()).toEqual([{ key: null }])
  expect(filesIn(uploads, 'second.png')).toEqual([])
}

export async function setAndChangeAPassword({ page, root, rows }: Workshop) {
  const expectStored = async (password: string) =>
    expect(await rows(`SELECT digest FROM "Keeper" WHERE email = 'keeper@example.org'`)).toEqual([
      { digest: createHash('sha256').update(password).digest('hex') },
    ])
  await page.goto(`${root}/resources/Keeper/actions/new`)
  await box(page, 'Email').fill('keeper@example.org')
  await box(page, 'Password').waitFor()
  await press(page, 'Save')
  await see(page.getByRole('group', { name: 'Password' }), /required/i)
  await box(page, 'Password').fill('first secret')
  await save(page)
  await expectStored('first secret')

  await press(page, 'Edit')
  await page.getByRole('button', { name: 'Change password' }).waitFor()
  await box(page, 'Note').fill('Has the key')
  await save(page)
  await expectStored('first secret')

  await press(page, 'Edit')
  await press(page, 'Change password')
  await box(page, 'Password').fill('second secret')
  await page.keyboard.press('Control+s')
  await page.waitForURL(/\/show/)
  await expectStored('second secret')
}

export const ALL = [
  rateATool,
  renameATool,
  countTheStock,
  addChangeAndRemoveAPhoto,
  setAndChangeAPassword,
]
