import { expect, test } from 'vitest'
import { box, openList, pick, press, save, see, seeColumn } from '../support/browser.js'
import { firstAdmin } from '../support/process.js'
import { describeSite } from '../support/site.js'

const setup = `
  INSERT INTO "User" (username, email) VALUES ('ada', 'ada@example.org');
  INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Monthly', 19.99, 'EUR', 'MONTH');
  INSERT INTO "Note" (title) VALUES ('Handover');
  INSERT INTO "Book" (title, pages) VALUES ('Middlemarch', 880);
  INSERT INTO "ReadingStats" ("userId") VALUES (1);
  INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead") VALUES (1, 1, 120);
  UPDATE "ReadingStats" SET "totalPagesRead" = 7`

describeSite("a staff member's first day", { setup }, ({ t, browser }) => {
  test('from signing in to billing', { timeout: 120_000 }, async () => {
    await t.setClock('2025-03-15T10:00:00Z')
    const page = await browser.open()
    const dialog = page.getByRole('dialog')

    await box(page, 'Email').fill(firstAdmin.email)
    await box(page, 'Password').fill(firstAdmin.password)
    await press(page, 'Sign in')

    await openList(page, 'Profiles')
    await press(page, 'ada')
    await page.getByRole('link', { name: 'Add project' }).waitFor()
    let goOn = () => {}
    const held = new Promise<void>((resolve) => (goOn = resolve))
    await page.route(/Project\/actions\/list/, (route) => held.then(() => route.continue()))
    await press(page, 'Add project')
    await box(page.getByRole('region', { name: 'Projects' }), 'Name, row 1').fill('Loom')
    await press(page, 'Add tag')
    // A list that arrives late leaves the cursor where it is.
    await page.keyboard.type('ur')
    goOn()
    await expect.poll(() => page.locator('[aria-busy=true]').count()).toBe(0)
    await page.keyboard.type('gent')
    await save(page)
    await seeColumn(page, 'Name', ['Loom', 'urgent'])
    expect(await t.rows('SELECT "profileId", name, color FROM "Project"')).toEqual([
      { profileId: 1, name: 'Loom', color: '#fff' },
    ])

    await openList(page, 'Notes')
    await press(page, 'Handover')
    await press(page, 'Edit')
    await see(page, 'Only you can change this until 10:10 UTC')
    const other = await browser.visit('/resources/Note/records/1/show')
    await see(other, 'It is locked for others until 10:10 UTC')
    await press(other, 'Release lock')
    await other.getByText('It is locked').waitFor({ state: 'detached' })
    await press(page, 'Cancel')

    await openList(page, 'Reading stats')
    await seeColumn(page, 'Total pages read', ['7'])
    await press(page, 'Recompute totals')
    await press(dialog, 'Recompute totals')
    await press(dialog, 'Done')
    await seeColumn(page, 'Total pages read', ['120'])

    await openList(page, 'Memberships')
    await press(page, 'New membership')
    await pick(page, 'Member', 'ada')
    await pick(page, 'Plan', 'Monthly')
    await box(page, 'Starts on').fill('2024-01-31')
    await see(page, /14 invoices for .*279\.86 in all will follow/)
    await save(page)

    await openList(page, 'Memberships')
    await press(page, 'Run billing now')
    await see(dialog, '14 invoices will be issued.')
    await see(dialog, '€279.86')
    await press(dialog, 'Run billing now')
    await see(dialog, /Issued 14 invoices/)
    await press(dialog, 'Done')

    await press(page, 'Run billing now')
    await see(dialog, 'Nothing is due.')
    await press(dialog, 'Run billing now')
    await press(dialog, 'Done')

    await openList(page, 'Invoices')
    await press(page, 'First day')
    await seeColumn(page, 'First day', [
      ...['31 Jan 2024', '29 Feb 2024', '31 Mar 2024', '30 Apr 2024', '31 May 2024', '30 Jun 2024'],
      ...['31 Jul 2024', '31 Aug 2024', '30 Sept 2024', '31 Oct 2024', '30 Nov 2024'],
      ...['31 Dec 2024', '31 Jan 2025', '28 Feb 2025'],
    ])
    await seeColumn(page, 'Total', Array(14).fill('€19.99'))
  })
})
