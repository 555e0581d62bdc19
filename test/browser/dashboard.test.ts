import { expect, test } from 'vitest'
import { clubOn } from '../app/billing/club.js'
import { press, see, seeColumn } from '../support/browser.js'
import { describeSite } from '../support/site.js'

describeSite('the dashboard', {}, ({ t, browser }) => {
  const club = clubOn(t)

  test('first steps lead to their forms', async () => {
    const page = await browser.visit()
    await press(page, 'Add a plan')
    await page.waitForURL(/Plan\/actions\/new/)
  })

  test('a bar opens the list behind it, and the chart can be read as a table', async () => {
    await t.setClock('2024-06-15T12:00:00Z')
    await club.join({ startsOn: '2024-04-01' })
    await club.join({ startsOn: '2024-05-01' }, { price: 1000, currency: 'JPY' })
    for (const day of ['04', '05', '06']) await club.bill(`2024-${day}-01`)
    const page = await browser.visit()
    const chart = page.getByRole('region', { name: 'Invoiced and collected' })
    await press(chart, 'JPY')
    await press(chart, 'Show as table')
    await chart.getByRole('row', { name: 'May 2024 JP¥1,000 JP¥0' }).waitFor()
    await press(chart, 'Show as chart')
    await chart.getByRole('link', { name: 'May 2024, Invoiced: JP¥1,000' }).press('Enter')
    await seeColumn(page, 'Number', ['INV-0000003'])
  })

  test('a slow panel shows its kept result with its age, and then the new one', async () => {
    const page = await browser.visit('/pages/jobs')
    const fresh = `${browser.root}/api/pages/dashboard?panel=overdue&fresh=true`
    const whileDebtsAreHeld = (work: (release: () => Promise<unknown>) => Promise<void>) =>
      t.db.transaction(async ({ client }) => {
        await client.query('SAVEPOINT free; LOCK "DebtByDay"')
        await work(() => client.query('SELECT pg_sleep(0.55); ROLLBACK TO free'))
      })
    const waiting = () =>
      club.column(`SELECT FROM pg_locks WHERE NOT granted AND relation = '"DebtByDay"'::regclass`)
    await whileDebtsAreHeld(async (release) => {
      const slow = page.request.get(fresh)
      await expect.poll(waiting, { timeout: 20_000 }).toHaveLength(1)
      await release()
      await slow
    })
    await club.insert('Payment', { userId: 1, amount: 5, currency: 'EUR', paidOn: '2024-06-15' })

    let goOn = () => {}
    const held = new Promise<void>((resolve) => (goOn = resolve))
    await page.route(fresh, (route) => held.then(() => route.continue()))
    await press(page, 'Home')
    const overdue = page.getByRole('region', { name: 'Overdue' })
    await see(overdue, /As of 15 Jun 2024/)
    await see(overdue, '€60.00')
    await overdue.getByRole('button', { name: /^Updat/ }).click({ force: true })
    goOn()
    await see(overdue, '€55.00')
    expect(await overdue.getByText('As of').count()).toBe(0)
  })
})
