import { readFile } from 'node:fs/promises'
import { beforeAll, expect, test } from 'vitest'
import { loadSampleData } from '../../src/app/sample-data.js'
import { box, expectAccessible, press, see } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const phone = { viewport: { width: 390, height: 800 }, hasTouch: true }

describeSite('working in lists', {}, ({ t, browser }) => {
  beforeAll(async () => {
    await t.setClock('2026-03-10T10:00:00Z')
    await t.db.transaction((db) => loadSampleData({ ...t.context, db }))
  })
  const headings = (page) => page.locator('.records th:not(.select)').allInnerTexts()
  const focused = (page) => page.evaluate(() => document.activeElement.ariaLabel)

  test('columns are chosen, ordered, remembered, saved, added up and downloaded', async () => {
    const page = await browser.visit('/resources/Invoice')
    await see(page.locator('[data-sum=Total]'), /\d/)
    const usual = await headings(page)
    await press(page, 'Columns')
    await box(page, usual[2]).uncheck()
    await press(page, 'Move Total up')
    expect(await focused(page)).toBe('Move Total up')
    await expectAccessible(page)
    const chosen = await headings(page)
    expect(chosen.indexOf('Total')).toBe(usual.indexOf('Total') - 2)

    const other = await browser.visit('/resources/Invoice')
    await expect.poll(() => headings(other)).toEqual(chosen)
    await press(other, 'Export')
    const [download] = await Promise.all([
      other.waitForEvent('download'),
      press(other, 'CSV, as shown'),
    ])
    expect(await readFile(await download.path(), 'utf8')).toContain(chosen.join())
    await press(other, 'Saved')
    await press(other, 'Save this filter…')
    await box(other, 'Name').fill('Narrow')
    await press(other, 'Save')
    await other.waitForURL(/saved=/)

    await press(page, 'Back to the usual columns')
    await expect.poll(() => t.rows('SELECT FROM duebook.list_columns')).toEqual([])
    await page.reload()
    await expect.poll(() => headings(page), { timeout: 20_000 }).toEqual(usual)
    await press(page, 'Saved')
    await page.getByRole('button', { name: 'Narrow' }).click()
    await expect.poll(() => headings(page)).toEqual(chosen)
  })

  test('on a phone a row is three lines at most, with its status', async () => {
    const page = await browser.visit('/resources/Invoice', phone)
    const row = page.locator('.records tbody tr').first()
    await row.locator('[data-label=Status] .badge').waitFor()
    expect((await row.boundingBox()).height).toBeLessThan(90)
    await see(page.locator('[data-sum=Total]'), /\d/)
    await expectAccessible(page)
  })

  test('a field is changed in the list, with refusals, conflicts and undo', async () => {
    const page = await browser.visit('/resources/Task?filters.id=1')
    const priority = async () =>
      (await t.rows('SELECT priority FROM "Task" WHERE id = 1'))[0].priority
    await page.getByRole('button', { name: /^Change Priority of/ }).press('Enter')
    await box(page, 'Priority').fill('99999999999')
    await page.keyboard.press('Enter')
    await page.locator('.cell-form .error').first().waitFor()
    await t.rows('UPDATE "Task" SET priority = 7 WHERE id = 1')
    await box(page, 'Priority').fill('9')
    await page.keyboard.press('Enter')
    await see(page, 'Someone else changed this to “7”')
    await expectAccessible(page)
    await page.keyboard.press('Enter')
    await see(page, 'was saved')
    expect(await priority()).toBe(9)
    await press(page, 'Undo')
    await expect.poll(priority).toBe(7)
  })

  test('the calendar is walked by keyboard, and counts a month that is too full', async () => {
    await t.rows(`INSERT INTO "Booking" ("assetId", "startsAt", "endsAt", purpose)
      VALUES (3, '2026-03-30 08:00Z', '2026-04-02 00:00Z', 'Spring tour');
      INSERT INTO "Event" (name, "heldOn") SELECT 'Heat ' || n, '2030-05-04' FROM generate_series(1, 301) n`)
    const page = await browser.visit('/resources/Booking?day=2026-03-24')
    await press(page, 'Calendar')
    await see(page.locator('.month'), 'Spring tour')
    await page.locator('.month [aria-pressed=true]').focus()
    await page.keyboard.press('ArrowDown')
    await see(page.locator('.records'), 'Spring tour')
    await expectAccessible(page)
    await page.keyboard.press('ArrowRight')
    await expect.poll(() => focused(page)).toMatch(/1 April 2026: 1 booking$/)
    await page.keyboard.press('ArrowRight')
    await see(page, 'No bookings on this day.')
    expect(await focused(page)).toMatch(/2 April 2026$/)

    await page.goto(`${browser.root}/resources/Event?layout=calendar&day=2030-05-04`)
    await see(page.locator('.month'), '301 events')
    await press(page, 'Add on this day')
    expect(await box(page, 'Held on').inputValue()).toBe('2030-05-04')
  })

  test('a card is moved by keyboard and by dragging', async () => {
    await t.rows(`INSERT INTO "Task" ("projectId", name) VALUES (1, 'Oil the hinges')`)
    const page = await browser.visit('/resources/Task?layout=board')
    const card = (lane) =>
      page.getByRole('region', { name: lane }).locator('li', { hasText: 'Oil the hinges' })
    await card('To do').getByRole('button').press('Enter')
    await expectAccessible(page)
    await page.keyboard.press('Enter')
    await card('Done').locator('a:focus').waitFor()
    await page.keyboard.press('ArrowLeft')
    await page.getByRole('region', { name: 'To do' }).locator('a:focus').waitFor()
    await card('Done').dragTo(page.getByRole('heading', { name: 'To do' }))
    await card('To do').waitFor()
  })
})
