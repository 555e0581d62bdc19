import { expect, test } from 'vitest'
import { expectAccessible, press, see } from '../support/browser.js'
import { readPdf } from '../support/pdf.js'
import { firstAdmin } from '../support/process.js'
import { describeSite } from '../support/site.js'
import { treasurerAt } from './treasurer.js'

const SHEET = `Member no,First name,Last name,Email,Street,City,Join date,Plan
1,Eva,Roth,eva@example.org,1 Mill Lane,Elmford,2019-03-01,Adult
2,Mia,Roth,,1 Mill Lane,Elmford,2022-09-01,Junior
3,Otto,Berg,,2 Hill Road,Elmford,1998-04-01,Adult
4,Ben,Okafor,ben@example.org,3 Quay Street,Elmford,2021-06-15,Adult
5,Cy,Lund,cy@example.org,4 Park Row,Elmford,2023-02-01,Adult
6,Di,Wong,di@example.org,5 Weir Close,Elmford,2025-05-16,Adult
7,Diana,Wong,,,,,`

// The year's invoices in cents, with tax. A quarter costs €60, and €66 from July.
const sum = (amounts: number[]) => amounts.reduce((all, each) => all + each, 0)
const QUARTERS = [6000, 6000, 6600, 6600]
const EVA = QUARTERS
const OTTO = QUARTERS
const BEN = [6000 * 0.75, 6000 * 0.75, 6600, 6600]
const CY = [6000, 6000]
// 46 of the quarter's 91 days, and the joining fee.
const DI = [Math.round((6000 * 46) / 91) + 2500, 6600, 6600]
const ADULTS = [EVA, OTTO, BEN, CY, DI].flat()
const JUNIOR = 4800
const CAMP = { net: 4000, tax: 280, total: 4280 }
const KEY = 1500
const PAID = {
  eva: sum(EVA) + JUNIOR + 2 * CAMP.total,
  otto: 6000,
  ben: sum(BEN) - 6600,
  cy: 6000,
  di: sum(DI) + KEY,
}
const LOST = 6000
const TAX = sum(ADULTS.map((total) => Math.round((total * 19) / 119)))
const BILLED = sum(ADULTS) + JUNIOR + 2 * CAMP.total + KEY
const RECEIVED = sum(Object.values(PAID))
const OWED = BILLED - RECEIVED - LOST

const euros = (cents: number) =>
  (cents / 100).toLocaleString('en-GB', { style: 'currency', currency: 'EUR' })
const row = (label: string, ...amounts: number[]) => [label, ...amounts.map(euros)]

const setup = `INSERT INTO "Organisation" (name, address, currency) VALUES ('Rowing Club', '1 River Road', 'EUR')
  ON CONFLICT (id) DO UPDATE SET name = excluded.name, address = excluded.address, currency = excluded.currency`

describeSite('a club’s year', { setup }, ({ t, browser }) => {
  test(
    'from its own sheet to the annual report and the journal',
    { timeout: 300_000 },
    async () => {
      await t.setClock('2024-12-20T10:00:00Z')
      const page = await browser.visit('/resources/Plan/actions/new')
      const {
        act,
        begin,
        confirm,
        dialog,
        download,
        fill,
        list,
        main,
        open,
        submit,
        table,
        upload,
      } = treasurerAt(page, browser.root)
      const on = async (day: string) => {
        await t.setClock(`${day}T10:00:00Z`)
        await page.request.post(`${browser.root}/login`, { form: firstAdmin })
      }
      const bill = async (day: string, cents: number) => {
        await on(day)
        await list('Membership')
        await begin('Run billing now')
        await see(dialog, euros(cents))
        await press(dialog, 'Run billing now')
        await press(dialog, 'Done')
      }
      const pay = async (name: string, cents: number, more = {}) => {
        await open('User', name)
        await act('Record payment', { Amount: (cents / 100).toFixed(2), ...more }, euros(cents))
      }
      const quarter = (at: number) => sum([EVA, OTTO, BEN, CY].map((each) => each[at] ?? 0))

      // December: the plans, and the club's own sheet.
      const season = { 'Renewal month': 'January', 'Renewal day': '1' }
      await submit({
        ...{
          Name: 'Adult',
          Price: '60',
          'Length of a period': '3',
          'Joining fee': '25',
          ...season,
        },
        ...{ 'Tax (%)': '19', 'The price includes tax': true },
      })
      await press(page, 'Add price change')
      await submit({ 'In force from': '2025-07-01', Price: '66' })
      await page.goto(`${browser.root}/resources/Plan/actions/new`)
      await submit({ Name: 'Junior', Price: '48', 'Unit of time': 'Year', ...season })

      await list('User')
      await press(page, 'Import')
      await upload(SHEET)
      await page.getByLabel('The first day').fill('2025-01-01')
      await see(page, `5 invoices for ${euros(4 * 6000 + JUNIOR)} in all will follow`)
      await page.getByLabel('Make 1 family').check()
      await see(page, '2 members are in 1 family')
      await press(page, 'Import 7 rows')
      await see(page, '7 members and 6 memberships created')

      await open('Membership', 'Okafor')
      await press(page, 'Add discount')
      await submit({ Name: 'Student', Percent: '25', Periods: '2' })

      // January: Otto has paid, but his invoice went to an old address.
      await bill('2025-01-01', quarter(0) + JUNIOR)
      await on('2025-01-10')
      await list('Invoice', 'Eva Roth')
      await main
        .getByRole('row', { name: euros(JUNIOR) })
        .getByRole('link')
        .first()
        .click()
      await see(main, 'Junior – Mia Roth')
      await list('Invoice', 'Cy Lund')
      const number = await main.getByRole('link', { name: /^INV-/ }).innerText()
      await list('Payment')
      await press(page, 'Import bank statement')
      await upload(`Date,Name,Reference,Amount\n2025-01-09,"LUND, C",${number},60.00`)
      await press(page, 'Record 1 payment')
      await see(page, '1 payment recorded')
      await pay('Otto Berg', PAID.otto, { Method: 'Cash' })
      await press(page, 'Edit')
      await submit({ Address: '9 Orchard Way\nElmford' })
      await open('Invoice', 'Otto Berg')
      await act('Correct and reissue', { Reason: 'He has moved' }, 'with €0.00 left to pay')
      await list('Invoice')
      await act('Print letters', {}, 'and 0 reminders')
      const letters = (await readPdf(await download('Download PDF'))).text
      expect(letters).toContain('Otto Berg 9 Orchard Way')
      expect(letters).not.toContain('Roth')

      // Spring: Di joins, and gets her key under a second record. Cy leaves without paying.
      await bill('2025-04-01', quarter(1))
      await bill('2025-05-16', DI[0]!)
      await open('User', 'Diana')
      const key = { 'Description, row 1': 'Key deposit', 'Price, row 1': '15' }
      await act('One-off invoice', key, `an invoice for ${euros(KEY)}`)
      await open('User', 'Diana')
      await act('Merge', { 'Member who stays': 'Di Wong' }, `they owe ${euros(DI[0]! + KEY)}`)
      await open('Membership', 'Lund')
      await act('Leave', { 'Last day covered': '2025-05-31' }, '31 May 2025')

      // Summer: the new price, and a camp for the Roths.
      await bill('2025-07-01', quarter(2) + DI[1]!)
      await list('User', 'Roth')
      await page.getByLabel('Select all on this page').check()
      const camp = { 'Description, row 1': 'Camp', 'Price, row 1': '40', 'Tax (%), row 1': '7' }
      await begin('One-off invoice', camp, page.getByRole('region', { name: 'Selection' }))
      await see(dialog, `2 invoices of ${euros(CAMP.total)} each`)
      await expectAccessible(page)
      await confirm('One-off invoice', euros(2 * CAMP.total))

      // Autumn: the money comes in, and Cy's never will.
      await bill('2025-10-01', quarter(3) + DI[2]!)
      await pay('Eva Roth', PAID.eva)
      await pay('Ben Okafor', PAID.ben)
      await pay('Di Wong', PAID.di)
      await open('Invoice', 'Cy Lund')
      await act('Write off', { Reason: 'Cy Lund moved abroad' }, `write off ${euros(LOST)}`)
      await open('User', 'Cy Lund')
      await act('Erase', {}, 'Issued invoices stay whole')
      await see(main, 'Erased member')

      await list('Invoice')
      await act('Print letters', {}, '3 invoices and 0 reminders')
      // Only the fourth quarter has reached a reminder day since it was printed.
      await on('2025-11-20')
      await list('Invoice')
      await act('Print letters', {}, '0 invoices and 1 reminder')
      await page.goto(`${browser.root}/resources/Circular/actions/new`)
      await submit({ Subject: 'Annual meeting', Text: 'Dear {name}, we meet in January.' })
      await act('Send to members', {}, 'Dear Eva Roth, we meet in January.')
      expect(
        await t.rows(`SELECT recipient FROM duebook.outbox WHERE kind = 'circular' ORDER BY 1`),
      ).toEqual(['ben', 'di', 'eva'].map((name) => ({ recipient: `${name}@example.org` })))

      // The next January: what Otto pays now does not count for the old year.
      await on('2026-01-05')
      await pay('Otto Berg', 6000)
      await press(page.getByRole('navigation', { name: 'Main' }), 'Reports')
      await fill(main, { 'First day': '2025-01-01' })
      await fill(main, { 'Last day': '2025-12-31' })
      await see(main, 'From 1 Jan 2025 to 31 Dec 2025')
      expect(await table('Members')).toEqual([['5', '1', '1', '5']])
      const oneOff = 2 * CAMP.total + KEY
      expect(await table('By plan')).toEqual([
        row('Adult', sum(ADULTS), RECEIVED - JUNIOR - oneOff, LOST),
        row('Junior', JUNIOR, JUNIOR, 0),
        row('One-off invoices', oneOff, oneOff, 0),
        row('Total', BILLED, RECEIVED, LOST),
      ])
      expect(await table('Tax by rate')).toEqual([
        row('0%', JUNIOR + KEY, 0),
        row('7%', 2 * CAMP.net, 2 * CAMP.tax),
        row('19%', sum(ADULTS) - TAX, TAX),
      ])
      // Ben's and Otto's fourth quarter was due on 15 October.
      expect(await table('Open debts on the last day')).toEqual([
        row('61 to 90 days', 2 * 6600),
        row('Over 90 days', 6000 + 6600),
        row('Total', OWED),
      ])
      await expectAccessible(page)

      // The reissue stands on both sides: €60 with €9.58 tax, credited and invoiced again.
      await fill(main, { Report: 'Journal for the accountant' })
      const accounts: [string, number, number][] = [
        ['Bad debts', LOST, 0],
        ['Bank', RECEIVED - PAID.otto, 0],
        ['Cash', PAID.otto, 0],
        ['Membership fees', 5042, sum(ADULTS) - TAX + JUNIOR + 5042],
        ['Other income', 0, 2 * CAMP.net + KEY],
        ['Receivables', BILLED + 6000, RECEIVED + LOST + 6000],
        ['Tax payable', 958, TAX + 2 * CAMP.tax + 958],
      ]
      const turnover = sum(accounts.map(([, debit]) => debit))
      expect(await table('Accounts')).toEqual([
        ...accounts.map(([name, debit, credit]) => row(name, debit, credit, debit - credit)),
        row('Total', turnover, turnover, 0),
      ])
      await expectAccessible(page)
      const entries = String(await download('Download CSV'))
        .trim()
        .split(/\r?\n/)
        .slice(1)
      const column = (at: number) => sum(entries.map((it) => Math.round(100 * +it.split(',')[at]!)))
      expect([column(3), column(4)]).toEqual([turnover, turnover])
      const naming = entries.filter((entry) => /lund/i.test(entry) && entry.includes(',PAY-'))
      expect(naming).toEqual([])
      expect(entries.join()).toContain('[erased] moved abroad')
    },
  )
})
