import { expect, test } from 'vitest'
import { box, press, save, see, seeColumn } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const setup = `
  INSERT INTO "Food" (name, "expiresAt") VALUES ('Soup', '2020-01-01'), ('Milk', '2098-01-01'), ('Rice', '2099-01-01');
  INSERT INTO "Book" (title, pages) VALUES ('Emma', 474);
  INSERT INTO "Asset" (name) VALUES ('Hall'), ('Van');
  INSERT INTO "Booking" ("assetId", "startsAt", "endsAt") VALUES (1, '2026-06-01 10:00Z', '2026-06-01 12:00Z')`

describeSite('the rules on screen', { setup }, ({ t, browser }) => {
  test('a list is viewed at another time, and expired food is found and opened', async () => {
    const page = await browser.visit('/resources/Food')
    await seeColumn(page, 'Name', ['Milk', 'Rice'])
    await press(page, 'View as of')
    await box(page, 'Date and time').fill('2098-01-01')
    await press(page, 'View')
    await press(page, 'Show expired')
    await page.reload()
    await see(page, 'Viewing as of 1 Jan 2098')
    await seeColumn(page, 'Name', ['Soup', 'Milk'])
    await press(page, 'Back to now')
    await seeColumn(page, 'Expired', ['Yes'])
    await press(page, 'Soup')
    await see(page, 'This food is left out of lists')
  })

  test('a deleted book is restored from its old address', async () => {
    const page = await browser.visit('/resources/Book/records/1/show')
    await press(page, 'Delete')
    await press(page, 'Delete book')
    await see(page, 'Deleted “Emma”.')
    await page.goto(`${browser.root}/resources/Book/records/1/show`)
    await press(page, 'Look for it among the deleted books')
    await press(page, 'Add book read')
    await press(page, 'Cancel')
    await press(page, 'Restore')
    await press(page.getByRole('dialog'), 'Restore')
    await see(page, 'Restored “Emma”.')
  })

  test('assets are filtered by two times', async () => {
    const page = await browser.visit('/resources/Asset')
    await press(page, 'Filter')
    await press(page, 'Free between two times')
    for (const [label, time] of Object.entries({ From: '11:00', To: '13:00' })) {
      await box(page, label).fill('2026-06-01')
      await box(page, `Time of “${label}”`).fill(time)
    }
    await press(page, 'Apply')
    await seeColumn(page, 'Name', ['Van'])
  })

  test('an order’s items are edited as rows, and a refusal loses none', async () => {
    const page = await browser.visit('/resources/Order/actions/new')
    await box(page, 'Name').fill('Lunch')
    await box(page, 'Wanted on').fill('2026-06-01')
    await box(page, 'Description, row 1').fill('Tea')
    await press(page, 'Add a row')
    await page.keyboard.type('Buns')
    await box(page, 'Quantity, row 2').fill('0')
    await press(page, 'Save')
    await see(page, 'Row 2, quantity: Enter 1 or more.')
    await box(page, 'Quantity, row 2').fill('12')
    await save(page)
    expect(await t.rows('SELECT items FROM "Order"')).toEqual([
      {
        items: [
          { description: 'Tea', quantity: 1 },
          { description: 'Buns', quantity: 12 },
        ],
      },
    ])
  })
})
