import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../../src/base/paths.js'
import { box, press, see } from '../support/browser.js'
import { useFolder } from '../support/folder.js'
import { examples, examplesIn, guideTables, writeFiles } from '../support/guide.js'
import { describeSite } from '../support/site.js'

const folder = useFolder()
writeFiles(folder, { ...examples, ...examplesIn('adminjs.md') })
symlinkSync(join(packageRoot, 'node_modules'), join(folder, 'node_modules'))
const site = {
  schemaPath: join(folder, 'prisma/schema.prisma'),
  setup: guideTables,
  env: () => ({
    DUEBOOK_CONFIG: join(folder, 'duebook.config.ts'),
    XDG_CACHE_HOME: join(folder, 'cache'),
  }),
}

describeSite('moving from AdminJS', site, ({ t, browser }) => {
  test('the hook refuses, and the action takes a tool back', async () => {
    const page = await browser.visit('/resources/Loan/records/1/edit')
    await box(page, 'Email').fill('late@example.invalid')
    await press(page, 'Save')
    await see(page, 'Mail cannot reach this address.')
    page.on('dialog', (leaving) => leaving.accept())
    await page.goto(`${browser.root}/resources/Loan/records/1/show`)
    await press(page, 'Take back')
    await see(page, 'Is the tool in good order?')
    await press(page.getByRole('dialog'), 'Take back')
    await see(page, 'The tool is back.')
    await page.getByRole('button', { name: 'Take back' }).waitFor({ state: 'detached' })
    expect(await t.rows('SELECT id FROM "Loan" WHERE "returnedOn" IS NULL')).toEqual([{ id: 3 }])
  })

  test('the page shows what its handler gives', async () => {
    const page = await browser.visit()
    await press(page, 'Shelf')
    await see(page, 'On the first shelf: Ladder')
    expect(await page.title()).toBe('Shelf · Tool library')
  })
})
