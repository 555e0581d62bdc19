import { beforeAll, expect, test } from 'vitest'
import { sql } from '../../src/database/sql.js'
import { addStaff } from '../../src/staff/accounts.js'
import {
  box,
  expectAccessible,
  openList,
  pick,
  press,
  save,
  see,
  seeColumn,
} from '../support/browser.js'
import { firstAdmin } from '../support/process.js'
import { describeSite } from '../support/site.js'

const editor = { email: 'editor@example.org', password: 'a long enough pass phrase' }

const setup = `
  INSERT INTO "User" (username, email) VALUES ('ada', 'ada@example.org'), ('bo', 'bo@example.org');
  INSERT INTO "Project" ("profileId", name) VALUES (1, 'Loom'), (1, 'Kiln');
  INSERT INTO "Tag" ("profileId", name) SELECT 2, 'tag ' || n FROM generate_series(10, 54) n;
  INSERT INTO "Book" (title, pages) SELECT 'Volume ' || n, n FROM generate_series(1, 60) n;
  INSERT INTO "Note" (title) VALUES ('Handover')`

describeSite('forms and lists', { setup }, ({ t, browser }) => {
  const projects = async () =>
    (await t.rows('SELECT name FROM "Project" ORDER BY id')).map(({ name }) => name)
  const profileTitles = async () =>
    (
      await t.rows(`SELECT concat_ws(' · ', "fullName", username) AS title FROM "User" ORDER BY id`)
    ).map(({ title }) => title)
  beforeAll(() => addStaff(t.context, { ...editor, role: 'editor' }).then(() => {}))

  test('an error marks its own inline row, and nothing is saved or lost', async () => {
    const page = await browser.visit('/resources/Profile/records/1/edit')
    const list = page.getByRole('region', { name: 'Projects' })
    await box(page, 'Location').fill('Leeds')
    await press(list, 'Remove Kiln')
    for (const name of ['Lathe', 'Loom']) {
      await press(list, 'Add project')
      await page.keyboard.type(name)
    }
    await box(list, 'Colour, row 3').fill('red')
    await press(page, 'Save')
    await see(page, 'Nothing was saved')
    const marked = await list.locator('[aria-invalid=true]').all()
    expect(await Promise.all(marked.map((input) => input.getAttribute('aria-label')))).toEqual([
      'Colour, row 3',
      'Name, row 4',
    ])
    expect(await projects()).toEqual(['Loom', 'Kiln'])

    await box(list, 'Colour, row 3').fill('#f00')
    await box(list, 'Name, row 4').fill('Press')
    await save(page)
    await see(page, 'Leeds')
    expect(await projects()).toEqual(['Loom', 'Lathe', 'Press'])
  })

  test('edits on several pages of an inline list are saved together', async () => {
    const page = await browser.visit('/resources/Profile/records/2/edit')
    const list = page.getByRole('region', { name: 'Tags' })
    await box(list, 'Name, row 1').fill('first page')
    await press(list, 'Next page')
    await see(list, '21–40 of 45')
    await box(list, 'Name, row 1').fill('second page')
    await save(page)
    expect(await t.rows(`SELECT FROM "Tag" WHERE name LIKE '% page'`)).toHaveLength(2)
  })

  test('someone whose lock was taken over keeps their text, and takes the lock again', async () => {
    const path = '/resources/Note/records/1'
    const first = await browser.visit(`${path}/edit`, { account: editor })
    await box(first, 'Title').fill('Typed with care')

    const admin = await browser.visit(`${path}/show`)
    await see(admin, `${editor.email} is editing this`)
    await press(admin, 'Release lock')
    await press(admin.getByRole('dialog'), 'Release lock')
    await press(admin, 'Edit')
    await see(admin, 'Only you can change this')

    await press(first, 'Save')
    await see(first, `${firstAdmin.email} is editing this`)
    expect(await box(first, 'Title').inputValue()).toBe('Typed with care')

    const released = admin.waitForResponse(/releaseLock/)
    await press(admin, 'Cancel')
    await released
    await press(first, 'Take the lock again')
    await see(first, 'Only you can change this')
    await save(first)
    expect(await t.rows('SELECT title FROM "Note"')).toEqual([{ title: 'Typed with care' }])
  })

  test('leaving asks first, and an ended session loses nothing', async () => {
    const page = await browser.visit('/resources/User/records/2/edit')
    await box(page, 'Full name').fill('Bo Sample')
    await press(page, 'Cancel')
    await press(page, 'Keep editing')
    await page.context().clearCookies()
    await press(page, 'Save')
    await box(page, 'Password').fill('not the password')
    await press(page, 'Sign in')
    await see(page, 'password is wrong')
    await box(page, 'Password').fill(firstAdmin.password)
    await press(page, 'Sign in')
    await page.waitForURL(/\/show/)
    await see(page, 'Bo Sample')
  })

  test("another's change to the same field is shown before it is replaced", async () => {
    const page = await browser.visit('/resources/User/records/1/edit')
    await box(page, 'Full name').fill('Mine')
    await t.rows(`UPDATE "User" SET "fullName" = 'Theirs', email = 'a@example.org' WHERE id = 1`)
    await press(page, 'Save')
    await see(page, '“Theirs”')
    await save(page)
    expect(await t.rows('SELECT "fullName", email FROM "User" WHERE id = 1')).toEqual([
      { fullName: 'Mine', email: 'a@example.org' },
    ])
  })

  test("another's change to an inline row is shown too, and other fields merge", async () => {
    const page = await browser.visit('/resources/Profile/records/1/edit')
    const name = box(page.getByRole('region', { name: 'Projects' }), 'Name, row 1')
    const opened = await name.inputValue()
    await name.fill('Mine')
    await t.rows(`UPDATE "Project" SET name = 'Theirs', color = '#123456' WHERE name = $1`, [
      opened,
    ])
    await press(page, 'Save')
    await see(
      page,
      'Someone else changed this to “Theirs” while you were editing. Save again to use yours.',
    )
    expect([await name.inputValue(), await projects()]).toEqual([
      'Mine',
      expect.arrayContaining(['Theirs']),
    ])
    await save(page)
    expect(await t.rows(`SELECT color FROM "Project" WHERE name = 'Mine'`)).toEqual([
      { color: '#123456' },
    ])
  })

  test('typing extends a lock', async () => {
    const page = await browser.visit()
    const end = async () => (await t.rows('SELECT max(expires_at) AS at FROM duebook.locks'))[0].at
    await page.clock.install()
    await page.goto(`${browser.root}/resources/Note/records/1/edit`)
    await see(page, 'Only you can change this')
    const first = await end()
    await page.clock.fastForward('03:00')
    await box(page, 'Title').press('x')
    await expect.poll(async () => (await end()) > first, { timeout: 20_000 }).toBe(true)
    await save(page)
  })

  test('a model with one row opens at that row, and an invoice downloads', async () => {
    const page = await browser.visit()
    await openList(page, 'Organisation settings')
    await page.waitForURL(/Organisation\/records\/\w+\/show/)
    await t.rows(`INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Desk', 10, 'EUR', 'MONTH');
      INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, current_date - 1)`)
    await page.request.post(`${browser.root}/api/resources/Membership/records/1/billNow`)
    await openList(page, 'Invoices')
    await page.locator('.row-link').click()
    const download = page.waitForEvent('download')
    await page.getByRole('link', { name: /PDF/ }).click()
    expect((await download).suggestedFilename()).toMatch(/\.pdf$/)
  })

  test('"Add" fills in the parent, and "Save and add another" keeps it', async () => {
    const page = await browser.visit('/resources/Book/records/60/show')
    await press(page, 'Add book read')
    await expect.poll(() => box(page, 'Book').inputValue()).toBe('Volume 60')
    await press(page, 'Save')
    await page.locator('[aria-invalid=true]:focus').waitFor()

    const tags = await browser.visit('/resources/Tag/actions/new')
    await pick(tags, 'Profile', (await profileTitles())[0])
    await box(tags, 'Name').fill('clay')
    await press(tags, 'Save and add another')
    await expect.poll(() => box(tags, 'Name').inputValue()).toBe('')
    expect(await t.rows('SELECT name FROM "Tag" WHERE "profileId" = 1')).toEqual([{ name: 'clay' }])
  })

  test('a list is searched, filtered and sorted through its address, and a selection deleted', async () => {
    const page = await browser.visit('/resources/Book')
    await see(page, '1–25 of 60')
    await page.keyboard.press('/')
    await page.keyboard.type('volume 1')
    await see(page, '1–15 of 15')
    await press(page, 'Filter')
    await press(page.locator('.menu'), 'Pages')
    await box(page, 'From').fill('17')
    await box(page, 'Up to and including').fill('20')
    await press(page, 'Apply')
    await press(page, 'Pages')
    await page.reload()
    await see(page, 'Pages is from 17 to 20')
    await seeColumn(page, 'Pages', ['17', '18', '19'])

    await box(page, 'Select all on this page').check()
    await press(page, 'Delete')
    await press(page, 'Delete 3 books')
    await press(page, 'Show all books')
    await see(page, '1–25 of 57')
  })

  test.each(['light', 'dark'] as const)(
    'axe finds nothing serious in the %s theme',
    async (colorScheme) => {
      const page = await browser.visit('', { colorScheme, reducedMotion: 'reduce' })
      const check = async (ready: string) => {
        await see(page, ready)
        await expect
          .poll(() => page.locator('[aria-busy=true]').count(), { timeout: 20_000 })
          .toBe(0)
        await expectAccessible(page)
      }
      await page.goto(`${browser.root}/resources/Project?filters.name=loom`)
      await check('1–1 of 1')
      await page.goto(`${browser.root}/resources/Profile/records/1/show`)
      await check('Loom')
      await press(page, 'Add project')
      await check('Colour')
      await press(page, 'Jobs')
      await page.getByRole('button', { name: 'Run now' }).first().click()
      await check('Nothing is due')
    },
  )

  test('a picker pages, and is steered by the keys', async () => {
    const page = await browser.visit('/resources/BookRead/actions/new')
    const options = page.getByRole('listbox').getByRole('option')
    await box(page, 'Book').click()
    await press(page, 'Show more')
    await options.nth(39).waitFor()
    await page.keyboard.type('volume 42')
    await expect.poll(() => options.allInnerTexts(), { timeout: 20_000 }).toEqual(['Volume 42'])
    await page.keyboard.press('Enter')
    expect(await box(page, 'Book').inputValue()).toBe('Volume 42')
  })

  test('a picker whose search fails offers nothing from the search before', async () => {
    const page = await browser.visit('/resources/BookRead/actions/new')
    await box(page, 'Book').click()
    await page.getByRole('listbox').getByRole('option').first().waitFor()
    await page.route(/actions\/search/, (route) => route.abort())
    await page.keyboard.type('volume 42')
    await see(page, 'cannot be reached')
    await page.keyboard.press('Tab')
    expect(await box(page, 'Book').inputValue()).toBe('')
  })

  test('a slow job is followed until it ends', async () => {
    const page = await browser.visit('/pages/jobs')
    const dialog = page.getByRole('dialog')
    await press(page.getByRole('region', { name: 'Billing' }), 'Run now')
    await see(dialog, 'Nothing is due')
    await t.db.transaction(async (db) => {
      await db.execute(sql`LOCK TABLE "Membership"`)
      await press(dialog, 'Run now')
      await dialog.getByRole('progressbar').waitFor()
    })
    await press(dialog, 'Done')
    await seeColumn(page, 'Status', ['Succeeded'])
  })

  test('on a phone the sidebar is a drawer, and no page scrolls sideways', async () => {
    const page = await browser.visit('', { viewport: { width: 360, height: 700 } })
    const width = () => page.evaluate(() => document.documentElement.scrollWidth)
    await press(page, 'Menu')
    await press(page.getByRole('dialog'), 'Profiles')
    await see(page, '1–2 of 2')
    expect(await width()).toBe(360)
    await press(page, (await profileTitles())[1])
    await press(page, 'Edit tags')
    await box(page, 'Name, row 20').waitFor()
    expect(await width()).toBe(360)
  })
})
