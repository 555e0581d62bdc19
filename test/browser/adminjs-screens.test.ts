import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { addStaff } from '../../src/staff/accounts.js'
import { signInAt } from '../support/admin.js'
import { box, expectAccessible, press, save, see } from '../support/browser.js'
import { useFolder } from '../support/folder.js'
import { examples, guideTables, writeFiles } from '../support/guide.js'
import { describeSite } from '../support/site.js'

const folder = useFolder()
writeFiles(folder, examples)
const site = {
  schemaPath: join(folder, 'prisma/schema.prisma'),
  setup: guideTables,
  env: () => ({
    DUEBOOK_CONFIG: fileURLToPath(new URL('lending/duebook.config.ts', import.meta.url)),
    XDG_CACHE_HOME: folder,
  }),
}

describeSite("AdminJS's actions, branding and locale", site, ({ t, browser }) => {
  test('an action with no component runs on a click, and not from its address', async () => {
    const page = await browser.visit('/resources/tools/actions/count')
    await press(page.getByRole('dialog'), 'Back')
    expect(await page.getByText('Counted').count()).toBe(0)
    await page.locator('button.success svg.given line').first().waitFor({ state: 'attached' })
    await expectAccessible(page)
    await press(page, 'Count')
    await see(page, 'Counted 1 tools.')
    await page.getByRole('heading', { name: 'Ladder' }).waitFor()
    expect(await page.getByRole('button', { name: 'Delete' }).count()).toBe(0)
    const loaded = await page.evaluate(() => performance.getEntries().map(({ name }) => name))
    expect(loaded.filter((address) => address.includes('/components'))).toEqual([])
  })

  test('components stand for the dashboard, actions and a record’s page', async () => {
    const page = await browser.visit()
    await see(page, 'Component for the home page')
    await press(page, 'Tools')
    await page.getByRole('checkbox').last().check()
    await press(page, 'Print labels')
    await see(page.getByRole('dialog'), 'Component for label Ladder')
    await press(page.getByRole('dialog'), 'Close')
    await press(page, 'Ladder')
    await press(page, 'Inspect')
    await see(page, 'Is it unplugged?')
    await press(page.getByRole('dialog'), 'Inspect')
    await see(page, 'Component for inspect Ladder')
    await page.goto(`${browser.root}/resources/Loan/records/1/show`)
    await see(page, 'Component for show')
    await press(page, 'Edit')
    await see(page, 'Has the borrower agreed?')
    await press(page.getByRole('dialog'), 'Edit')
    await box(page, 'Email').waitFor()
    expect(await page.getByRole('navigation', { name: 'Breadcrumbs' }).count()).toBe(0)
  })

  test('the sidebar follows href, and the search finds a page', async () => {
    const page = await browser.visit('/resources/Tool')
    await page.getByRole('img', { name: 'Lending for admin' }).waitFor()
    await press(page, 'Loans')
    await page.waitForURL(/Loan\/actions\/list\?q=late/)
    await page.keyboard.press('Control+k')
    await page.keyboard.type('opening')
    await page.getByRole('option', { name: 'Opening hours' }).click()
    await page.getByRole('heading', { name: 'Opening hours' }).waitFor()
  })

  test('a form opens in a drawer', async () => {
    const page = await browser.visit('/resources/Tool')
    await page.getByRole('link', { name: 'New tool' }).locator('svg.given').click()
    await box(page.getByRole('dialog'), 'Name').fill('Saw')
    await save(page)
    expect(await t.rows('SELECT name FROM "Tool" WHERE id = 2')).toEqual([{ name: 'Saw' }])
  })

  test('the locale sets the languages and their texts', async () => {
    const door = await browser.open('/login', { locale: 'de-DE' })
    expect(await door.title()).toBe('Sign in · Lending')
    expect(await door.locator('.languages > *').allInnerTexts()).toEqual([
      'English',
      'Deutsch (maschinell übersetzt)',
    ])
    const colour = await door
      .locator('.primary')
      .evaluate((button) => getComputedStyle(button).backgroundColor)
    expect(colour).toBe('rgb(48, 64, 214)')
    await press(door, 'Deutsch (maschinell übersetzt)')
    await door.getByRole('button', { name: 'Anmelden' }).waitFor()
    const page = await browser.visit('/resources/Tool?language=de')
    await see(page, 'Bezeichnung')
    expect(await page.title()).toBe('Werkzeuge · Lending for admin')
    await press(page, 'Zählen')
    await see(page, '1 Werkzeuge gezählt.')
  })

  test('the security policy admits the origins of one reader’s assets', async () => {
    const account = { email: 'viewer@example.org', password: 'correct horse battery' }
    await addStaff(t.context, { ...account, role: 'viewer' })
    const { cookie } = await signInAt(browser.root, account)
    const answer = await fetch(browser.root, { headers: { cookie } })
    const policy = answer.headers.get('content-security-policy')
    expect(policy).toContain("script-src 'self' https://scripts.invalid;")
    expect(policy).toContain("style-src 'self' 'unsafe-inline' styles.invalid:8443;")
    expect(await answer.text()).toContain('<link rel="stylesheet" href="/own.css">')
    const { headers } = await fetch(`${browser.root}/login`)
    expect(headers.get('content-security-policy')).not.toContain('invalid')
  })
})
