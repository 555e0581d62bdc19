import { expect, test } from 'vitest'
import { box, expectAccessible, press, save, see } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const setup = `INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Plan', 1, 'EUR', 'MONTH')`

describeSite('numbers as people write them', { setup }, ({ t, browser }) => {
  const price = async () => (await t.rows('SELECT price::float FROM "Plan"'))[0]!.price

  test('a decimal comma is taken, and what may be two numbers is asked about', async () => {
    const page = await browser.visit('/resources/Plan/records/1/edit')
    await box(page, 'Price').fill('120,50')
    await save(page)
    expect(await price()).toBe(120.5)
    await press(page, 'Edit')
    await box(page, 'Price').fill('1,200')
    await see(page, 'Do you mean 1200 or 1.200?')
    await press(page, 'Save')
    await expectAccessible(page)
    expect(await price()).toBe(120.5)
    await press(page, '1200')
    await save(page)
    expect(await price()).toBe(1200)
  })
})
