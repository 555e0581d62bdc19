import { expect, test } from 'vitest'
import { box, expectAccessible, pick, press, save, see, seeColumn } from '../support/browser.js'
import { describeSite } from '../support/site.js'

const setup = `
  INSERT INTO "User" (username, email) VALUES ('ada', 'ada@example.org'), ('bo', 'bo@example.org');
  INSERT INTO "Project" ("profileId", name) VALUES (1, 'Loom'), (1, 'Kiln'), (2, 'Store');
  INSERT INTO "Tag" ("profileId", name) VALUES (1, 'wool'), (1, 'clay');
  INSERT INTO "Task" ("projectId", name) SELECT 1, unnest(ARRAY['Warp', 'Weft', 'Reed', 'Heddle']);
  INSERT INTO "Task" ("projectId", name) SELECT 3, 'Count crate ' || n FROM generate_series(1, 1200) n;
  INSERT INTO "_TagToTask" VALUES (1, 1);
  INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Desk', 10, 'EUR', 'MONTH');
  INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (2, 1, current_date)`

describeSite('history, deletes and bulk actions', { setup }, ({ t, browser }) => {
  const count = async (rows: string) => (await t.rows(`SELECT FROM ${rows}`)).length

  test('an edit is undone from its notice, and another from the history tab', async () => {
    const page = await browser.visit('/resources/Task/records/1/edit')
    await box(page, 'Name').fill('Oops')
    await save(page)
    await press(page.getByRole('status'), 'Undo')
    await page.getByRole('heading', { name: 'Warp' }).waitFor()

    await press(page, 'Edit')
    await pick(page, 'Project', 'Kiln')
    await pick(page, 'Tags', 'clay')
    await box(page, 'Due on').fill('2031-03-04')
    await save(page)
    await press(page.getByRole('navigation', { name: 'This record' }), 'History')
    const newest = page.locator('.history > li').first()
    await see(newest, '4 Mar 2031')
    expect(await newest.locator('dl > div').first().innerText()).toMatch(
      /Project\s+Loom\s+→\s+Kiln/,
    )
    expect((await newest.boundingBox())!.height).toBeLessThan(200)
    await expectAccessible(page)
    await press(newest, 'Undo')
    await press(page.getByRole('dialog'), 'Undo the change')
    await see(page, 'The edit of “Warp” was undone.')
    expect(await count('"Task" WHERE "projectId" = 1')).toBe(4)
  })

  test('a delete shows what goes along or is in the way, and is restored from the log', async () => {
    const page = await browser.visit('/resources/Plan/records/1/show')
    const dialog = page.getByRole('dialog')
    await press(page, 'Delete')
    await see(dialog.getByRole('region', { name: 'Standing in the way' }), '1 membership')
    expect(await dialog.getByRole('button', { name: 'Delete plan' }).isDisabled()).toBe(true)

    await page.goto(`${browser.root}/resources/Project/records/1/show`)
    await press(page, 'Delete')
    await see(dialog.getByRole('region', { name: 'Also deleted' }), '4 tasks')
    await see(dialog.getByRole('region', { name: 'Kept, but unlinked' }), 'wool')
    await expectAccessible(page)
    await press(dialog, 'Delete project')
    await seeColumn(page, 'Name', ['Store', 'Kiln'])

    await press(page.getByRole('navigation', { name: 'Main' }), 'History')
    await see(page, 'Deleted with it')
    await page.getByRole('searchbox').fill('#fff')
    await expect.poll(() => page.locator('.history > li').count(), { timeout: 20_000 }).toBe(1)
    await press(page.locator('.history'), 'Undo')
    await press(dialog, 'Undo the change')
    await see(page, 'Restored “Loom”.')
    expect(await count('"Task" WHERE "projectId" = 1')).toBe(4)
  })

  test('the search box follows the address', async () => {
    const page = await browser.visit('/pages/history?q=nothing')
    const sidebar = page.getByRole('navigation', { name: 'Main' })
    await see(page, 'No change matches')
    await press(sidebar, 'History')
    await expect.poll(() => page.getByRole('searchbox').inputValue()).toBe('')
  })

  test('a half-typed date does not empty the field of a selection', async () => {
    await t.rows(`UPDATE "Task" SET "dueOn" = '2031-01-01' WHERE "projectId" = 1`)
    const page = await browser.visit('/resources/Task?filters.project=1')
    await page.getByLabel('Select all on this page').check()
    await press(page, 'Edit a field')
    await box(page, 'Field to change').selectOption('Due on')
    await box(page, 'Due on').pressSequentially('0202')
    await press(page, 'Apply to all')
    await page.locator('dialog input:invalid:focus').waitFor()
    expect(await count('"Task" WHERE "dueOn" IS NOT NULL')).toBe(4)
  })

  test('a selection is edited and acted on, and all that match are deleted by a job', async () => {
    const page = await browser.visit('/resources/Task?filters.project=3')
    const [bar, dialog] = [
      page.getByRole('region', { name: 'Selection' }),
      page.getByRole('dialog'),
    ]
    await page.getByLabel('Select all on this page').check()
    await press(bar, 'Edit a field')
    await box(dialog, 'Field to change').selectOption('Priority')
    await box(dialog, 'Priority').fill('high')
    await press(dialog, 'Apply to all')
    await see(dialog, /whole number/)
    await dialog.locator('[aria-invalid=true]:focus').waitFor()
    await box(dialog, 'Priority').fill('3')
    await press(dialog, 'Apply to all')
    await see(page, 'Set “Priority” on 25 tasks.')

    await page.getByLabel('Select Count crate 1200').check()
    await press(bar, 'Complete')
    await press(dialog, 'Complete')
    await see(page, 'Ran “Complete” on 1 task.')

    await page.getByLabel('Select all on this page').check()
    await press(bar, 'Select all 1,200 that match')
    await press(bar, 'Delete')
    await see(dialog, 'This cannot be undone.')
    await press(dialog, 'Delete 1,200 tasks')
    await see(dialog, 'Deleted 1,200 tasks.')
    await press(dialog, 'Done')
    await see(page, 'No tasks match')
    expect(await count('"Task"')).toBe(4)
  })
})
