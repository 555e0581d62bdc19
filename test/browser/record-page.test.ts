import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Page } from 'playwright-core'
import { afterAll, expect, test } from 'vitest'
import { loadCatalog } from '../../src/opening/load-catalog.js'
import { clubOn } from '../app/billing/club.js'
import { box, expectAccessible, pick, press, save, see } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const heightOf = (page: Page) => page.evaluate(() => document.documentElement.scrollHeight)

describeSite('a member’s page', {}, ({ t, browser }) => {
  const club = clubOn(t)

  test('a member is added with a plan, is billed, pays a part and leaves', async () => {
    await club.plan()
    await club.member({ username: '149', fullName: 'Anna Fischer' })
    const page = await browser.visit('/resources/User/actions/new', {
      viewport: { width: 390, height: 800 },
    })
    await box(page, 'Full name').fill('Anna Fischer')
    await box(page, 'Username').fill('149')
    await pick(page, 'Plan', 'Standard')
    expect(await box(page, 'Starts on').inputValue()).toMatch(/^\d{4}-\d\d-\d\d$/)
    await box(page, 'Starts on').fill('2026-05-05')
    await press(page, 'More details')
    await press(page, 'Save')
    await page.locator('[aria-invalid=true]:focus').fill('103')
    await box(page, 'Email').fill('anna@example.org')
    await expectAccessible(page)
    await save(page)
    await page.getByRole('heading', { name: 'Anna Fischer · 103' }).waitFor()

    await t.setClock('2026-05-10T12:00:00Z')
    await club.bill('2026-05-10')
    await page.reload()
    await press(page, 'Record payment')
    const dialog = page.getByRole('dialog')
    await box(dialog, 'Amount').fill('10')
    await press(dialog, 'Record payment')
    await see(page.locator('.key-figures'), '€20.00')
    await press(page, 'Leave')
    await box(dialog, 'Last day covered').fill('2026-06-04')
    await see(dialog, 'The last day covered is 4 June 2026.')
    await press(dialog, 'Leave')
    await see(page.getByRole('region', { name: 'Memberships' }), '4 Jun 2026')
    expect(await club.column('SELECT "endsOn"::text FROM "Membership"')).toEqual(['2026-06-05'])
    expect(await page.getByRole('button', { name: 'Delete' }).count()).toBe(0)
    expect(await heightOf(page)).toBeLessThanOrEqual(2000)
    await expectAccessible(page)

    await press(page, 'Money')
    await press(page.getByRole('region', { name: 'Invoices' }), 'INV-0000001')
    await see(page, 'Partly settled: €20.00 is left to pay.')
    await see(page, 'Part paid')
    await see(page, '4 Jun 2026')
    await expectAccessible(page)

    await page.goto(`${browser.root}/resources/Membership?filters.endsOn~~to=2026-06-05`)
    await page.getByText('Last day is 4 Jun 2026 or earlier').click()
    await box(page, 'Up to and including').fill('2026-06-03')
    await press(page, 'Apply')
    await page.waitForURL(/2026-06-04/)
  })
})

const lists = Array.from({ length: 60 }, (_, index) => `Part${index}`)
const folder = mkdtempSync(join(tmpdir(), 'duebook-hub-'))
const schemaPath = join(folder, 'hub.prisma')
afterAll(() => rmSync(folder, { recursive: true }))
writeFileSync(
  schemaPath,
  `datasource db {\n provider = "postgresql"\n}
  model Hub {\n id Int @id\n name String?\n size Int?\n code String?\n note String?\n ${lists.map((name) => `${name.toLowerCase()} ${name}[]`).join('\n')}\n}
  ${lists.map((name) => `model ${name} {\n id Int @id\n name String\n hubId Int\n hub Hub @relation(fields: [hubId], references: [id])\n}`).join('\n')}`,
)
const setup = `CREATE TABLE "Hub" (id int PRIMARY KEY, name text, size int CHECK (size > 0), code text, note text);
  INSERT INTO "Hub" VALUES (1), (2);
  ${lists.map((name) => `CREATE TABLE "${name}" AS SELECT id, 'Row ' || id AS name, 1 AS "hubId" FROM generate_series(1, 12) id;`).join('')}`

describeSite(
  'a record with sixty relations and no declarations',
  { schemaPath, setup },
  ({ browser }) => {
    test('its page is short, and loads rows when they are opened', async () => {
      const page = await browser.visit('/resources/Hub/records/2/show')
      await see(page, 'Show 60 empty')
      const requests: string[] = []
      page.on(
        'request',
        (request) => request.url().includes('/api/') && requests.push(request.url()),
      )
      await page.goto(`${browser.root}/resources/Hub/records/1/show`, { waitUntil: 'networkidle' })
      await expect.poll(() => page.locator('.related-index li').count()).toBe(60)
      expect(requests.length).toBeLessThanOrEqual(8)
      expect(await heightOf(page)).toBeLessThanOrEqual(2000)
      await page
        .locator('.related-index')
        .getByRole('button', { name: /59 12$/ })
        .click()
      await see(page, 'Row 10')
      await expectAccessible(page)
    })
  },
)

const configPath = join(folder, 'config.mjs')
const hub = {
  name: 'Hub',
  fieldsets: [
    { fields: ['name', 'code'], related: ['part0'] },
    { tab: 'Measures', label: 'Outside', fields: ['size'] },
  ],
}
const options = { showProperties: ['name', 'size', 'note'], editProperties: ['code', 'size'] }
const hooked = `{ resource: 'Part1', options: { actions: { list: { before: (request) => request } } } }`
writeFileSync(
  configPath,
  `export default { models: [${JSON.stringify(hub)}],
    adminjs: { resources: [{ resource: 'Hub', options: ${JSON.stringify(options)} }, ${hooked}] } }`,
)
const env = () => ({ DUEBOOK_CONFIG: configPath })

describeSite('fieldsets beside AdminJS’s options', { schemaPath, setup, env }, ({ browser }) => {
  test('the options choose the fields, and an error opens its tab', async () => {
    const page = await browser.visit('/resources/Hub/records/1/show')
    await see(page, 'Row 10')
    expect(await page.locator('dt').allInnerTexts()).toEqual(['Name'])
    await press(page, 'Edit')
    await press(page, 'Measures')
    await box(page, 'Size').fill('-1')
    await press(page, 'Details')
    await box(page, 'Code').fill('kept')
    await press(page, 'Save')
    await page
      .getByRole('region', { name: 'Outside' })
      .locator('[aria-invalid=true]:focus')
      .waitFor()
    expect([await box(page, 'Name').count(), await box(page, 'Code').inputValue()]).toEqual([
      0,
      'kept',
    ])
    await expectAccessible(page)

    const answer = await page.request.get(`${browser.root}/api/resources/Hub/records/1/pageParts`)
    const { counts } = await answer.json()
    // A hook may narrow that list, so its count would tell of rows that staff cannot see.
    expect([counts.part1, counts.part2]).toEqual([undefined, 12])
  })
})

test.each([
  [{ fieldsets: [{ fields: ['nam'] }] }, 'Hub has no field named "nam".'],
  [{ fieldsets: [{ related: ['parts'] }] }, 'Hub has no related list named "parts".'],
  [{ header: { actions: ['part0.go'] } }, 'Part0 has no action named "go".'],
  [{ withNew: { part0: ['nam'] } }, 'Part0 has no field named "nam".'],
])('the misspelt %j stops the start', async (declared, message) => {
  const config = { models: [{ name: 'Hub', ...declared }] }
  await expect(loadCatalog(schemaPath, config)).rejects.toThrow(message)
})
