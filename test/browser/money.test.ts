import { test } from 'vitest'
import { see } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const setup = `INSERT INTO "Plan" (name, price, currency, interval)
  VALUES ('Forint', 1234.5, 'HUF', 'YEAR'), ('Dinar', 12, 'IQD', 'YEAR')`

describeSite('money', { setup }, ({ browser }) => {
  test('a list shows amounts with the digits that they are billed in', async () => {
    const page = await browser.visit('/resources/Plan')
    await see(page, 'HUF 1,234.50')
    await see(page, 'IQD 12.000')
  })
})
