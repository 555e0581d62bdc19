import { readFile } from 'node:fs/promises'
import type { Page } from 'playwright-core'
import { beforeAll, expect, test } from 'vitest'
import { box, expectAccessible, press, see } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const MEMBERS = `Members of the club (sample data)
Nick;E-mail;Name;Plan;Start date;Paid until;Shoe size
ana;ana@example.org;Ana Silva;Desk;01/02/2025;04/03/2026;38
ben;ben at example.org;Ben Okafor;Desk;01/03/2025;;44
cy;cy@example.org;Cy Lund;Desk;01/02/2026;;41
di;di@example.org;Di Wong;;;;37`
const STATEMENT = `Date,Name,Reference,Amount
2026-03-02,A SILVA,Desk fee INV-0000001,30.00
2026-03-03,"LUND, CY",March,25.00
2026-03-04,City Power,Electricity,-120.40
2026-03-04,Somebody,Donation,5
soon,Somebody,Donation,5`

function choose(page: Page, name: string, content: string) {
  const file = { name, mimeType: 'text/csv', buffer: Buffer.from(content) }
  return page.locator('input[type=file]').setInputFiles(file)
}

async function download(page: Page, link: string) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, link)])
  return readFile(await file.path(), 'utf8')
}

describeSite('import and export', {}, ({ t, browser }) => {
  beforeAll(async () => {
    await t.setClock('2026-03-05T12:00:00Z')
    await t.rows(`INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Desk', 30, 'EUR', 'MONTH');
      INSERT INTO "User" (username, email) VALUES ('di', 'old@example.org')`)
  })

  test('a file is mapped, asked about, previewed and run, and its rejected rows come back', async () => {
    const page = await browser.visit('/resources/User')
    await press(page, 'Import')
    await choose(page, 'members.csv', MEMBERS)
    await box(page, 'Import Nick as').selectOption({ label: 'Username' })
    await page
      .getByLabel('can be read in two ways')
      .selectOption({ label: 'Day first: 1 February 2025' })
    await see(page, 'Email: “old@example.org” → “di@example.org”')
    await see(page, '2 invoices for €52.26 in all will follow')
    await page.getByLabel('The past too').check()
    await see(page, 'Line 5: 2 invoices for €60.00')
    expect(await t.rows('SELECT username FROM "User"')).toEqual([{ username: 'di' }])

    await press(page, 'Import 3 rows')
    await see(page, '2 members and 2 memberships created, 1 updated, 0 unchanged, 1 rejected.')
    await page.reload()
    expect(await download(page, 'Download the rejected rows')).toMatch(
      /\n"Line 4. E-mail: .*";ben;ben at/,
    )
    const next = await t.rows('SELECT "nextBillingOn" AS day FROM "Membership" ORDER BY 1')
    expect(next).toEqual([{ day: '2026-02-01' }, { day: '2026-03-05' }])

    await page.goto(`${browser.root}/resources/User?q=lund`)
    await press(page, 'Export')
    expect(await download(page, 'CSV')).toMatch(/^\uFEFFid,username,.*\n\d+,cy,.*\n$/)
  })

  test('a club’s sheet is billed from a chosen day, makes a family, and is undone', async () => {
    const page = await browser.visit('/resources/User')
    await press(page, 'Import')
    const sheet = `Member no,First name,Last name,Email,Join date,Plan
1,Eva,Roth,roth@example.org,2019-03-01,Desk
2,Max,Roth,roth@example.org,2021-09-01,Desk
3,Ida,Berg,,2020-01-01,Gold`
    await choose(page, 'club.csv', sheet)
    await see(page, 'Ida Berg')
    await page.getByLabel('The first day').fill('2026-04-01')
    await see(page, '2 invoices for €60.00 in all will follow on')
    await page.getByLabel('Make 1 family').check()
    await see(page, '2 members are in 1 family')
    await expectAccessible(page)
    await press(page, 'Import 2 rows')
    await press(page, 'Undo this import')
    await press(page, 'Undo the import')
    await see(page, 'The import was undone.')
    expect(await t.rows(`SELECT FROM "User" WHERE "fullName" LIKE '%Roth'`)).toEqual([])
  })

  test('a bank statement records the lines that staff confirm, once', async () => {
    await t.rows(`WITH member AS (
        INSERT INTO "User" (username, email, "fullName") VALUES ('a', 'a@example.org', 'Ana Silva'), ('c', 'c@example.org', 'Cy Lund') RETURNING id
      ) INSERT INTO "Membership" ("userId", "planId", "startsOn") SELECT id, 1, '2024-01-01' FROM member;
      INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net)
      SELECT id, '2024-01-01', '2024-02-01', 35 - 5 * rank() OVER (ORDER BY "userId")
      FROM "Membership" WHERE "startsOn" = '2024-01-01' ORDER BY "userId"`)
    const page = await browser.visit('/resources/Payment')
    await press(page, 'Import bank statement')
    await choose(page, 'march.csv', STATEMENT)
    await box(page, 'Record line 3').check()
    await press(page, 'Record 2 payments')
    await see(page, '2 payments recorded')
    await choose(page, 'march.csv', STATEMENT)
    await see(page, '2 recorded before')
    expect(await t.rows('SELECT sum(balance)::int AS owed FROM "Invoice"')).toEqual([{ owed: 0 }])
  })

  test('what is not understood in a statement is asked about once', async () => {
    await t.rows(`INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net)
      SELECT id, '2024-02-01', '2024-03-01', 40 FROM "Membership" WHERE "startsOn" = '2024-01-01' ORDER BY "userId"`)
    const file = `Księgowanie;Tytuł;Kwota;Stan
2026-03-02;Składka INV-0000003;40,00;Wykonana
2026-03-03;Składka INV-0000004;40,00;Odrzucona`
    const page = await browser.visit('/resources/Payment')
    await press(page, 'Import bank statement')
    await choose(page, 'marzec.csv', file)
    await page.getByLabel('Which column is “Amount”?').selectOption({ index: 1 })
    await see(page, '2 to be checked')
    await page.getByLabel('What does “Wykonana”').selectOption('in')
    await page.getByLabel('What does “Odrzucona”').selectOption('void')
    await see(page, '1 matched, 1 skipped')
    await expectAccessible(page)
    await press(page, 'Record 1 payment')
    await see(page, '1 payment recorded')
    await choose(page, 'marzec.csv', file)
    await see(page, '1 recorded before, 1 skipped')
  })
})
