import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { box, press, save, see, seeColumn } from '../support/browser.js'
import { useFolder } from '../support/folder.js'
import { describeSite } from '../support/site.js'
import * as visits from './workshop/visits.js'

const uploads = useFolder()
const cache = useFolder()
const site = {
  schemaPath: fileURLToPath(new URL('workshop/schema.prisma', import.meta.url)),
  setup: visits.workshopTables,
  env: () => ({
    DUEBOOK_CONFIG: fileURLToPath(new URL('workshop/duebook.config.ts', import.meta.url)),
    UPLOADS: uploads,
    XDG_CACHE_HOME: cache,
  }),
}

describeSite("AdminJS's components", site, ({ t, browser }) => {
  test.each(visits.ALL.map((visit) => [visit.name, visit]))('%s', async (_name, visit) => {
    await visit({
      page: await browser.visit(),
      root: browser.root,
      rows: (query) => t.rows(query),
      uploads,
    })
  })

  test('are fetched only by a page that shows one, and only by staff', async () => {
    const page = await browser.visit('/resources/Shelf')
    await seeColumn(page, 'Name', ['Top'])
    const fetched = await page.evaluate(() =>
      [
        ...performance.getEntriesByType('navigation'),
        ...performance.getEntriesByType('resource'),
      ].map(({ name, transferSize }) => ({ name, transferSize })),
    )
    expect(fetched.filter(({ name }) => name.includes('components'))).toEqual([])
    expect(fetched.reduce((sum, { transferSize }) => sum + transferSize, 0)).toBeLessThan(200_000)

    const { script, store } = await (
      await page.request.get(`${browser.root}/api/components`)
    ).json()
    const keeper = JSON.parse(store).resources.find(({ id }) => id === 'Keeper')
    expect(Object.keys(keeper.properties).sort()).toEqual(['email', 'id', 'note', 'password'])
    for (const path of [script, '/api/components', '/files/Tool/photo/1/a.png']) {
      const { status } = await fetch(browser.root + path, { redirect: 'manual' })
      expect([302, 401]).toContain(status)
    }
  })

  test('filter a list, and fill its cells', async () => {
    const page = await browser.visit('/resources/Tool')
    await press(page, 'Filter')
    expect(await page.locator('.menu button:not(.way-on)').allInnerTexts()).toEqual([
      'Stars',
      'Name',
    ])
    await press(page.locator('.menu'), 'Stars')
    await press(page, '★')
    await press(page, 'Apply')
    await seeColumn(page, 'Name', ['Ladder'])
    await see(page.getByTitle('list'), '1 of 3')
  })

  test('send a file with exact values, inline rows and the check for conflicts', async () => {
    const page = await browser.visit('/resources/Tool/records/1/edit')
    await visits.choose(page, 'ladder.png')
    await see(page.locator('.fixed'), 'L-1')
    await page.getByPlaceholder('What it is called').fill('Steps')
    await box(page, 'Weight of Steps').fill('11')
    await box(page, 'Price').fill('12345678901234567890.0000000001')
    await press(page.getByRole('group', { name: 'Stars, row 1' }), '★★★')
    await press(page, 'Add part')
    await box(page, 'Name, row 2').fill('Rung')
    await t.rows(`UPDATE "Tool" SET name = 'Tall ladder' WHERE id = 1`)
    await press(page, 'Save')
    await see(page, 'Save again to use yours.')
    expect(visits.filesIn(uploads, 'ladder.png')).toEqual([])
    await save(page)
    expect(await t.rows('SELECT name, price, specs, "photoKey" FROM "Tool" WHERE id = 1')).toEqual([
      {
        name: 'Steps',
        price: '12345678901234567890.0000000001',
        specs: { rungs: 7, weight: '11' },
        photoKey: '1/ladder.png',
      },
    ])
    expect(await t.rows('SELECT name, stars FROM "Part" ORDER BY id')).toEqual([
      { name: 'Foot', stars: 3 },
      { name: 'Rung', stars: null },
    ])
  })

  test('spell out an error of a field that cannot be edited', async () => {
    const page = await browser.visit('/resources/Tool/records/1/edit')
    await box(page, 'Name').fill('Stolen')
    await press(page, 'Save')
    await see(page.getByRole('alert'), 'Serial: This number is on the list of lost tools.')
  })

  test("follow a layout and a hook's redirect, and keep several files", async () => {
    const page = await browser.visit('/resources/Manual/actions/new')
    await see(page, 'About the book')
    expect(await box(page, 'Remark').count()).toBe(0)
    await box(page, 'Title').fill('Sawing')
    await visits.choose(page, 'one.html', 'two.html')
    await press(page, 'Save')
    await page.waitForURL(`${browser.root}/resources/Manual`)

    await page.goto(`${browser.root}/resources/Manual/records/1/edit`)
    await visits.removeFile(page, 'one.html')
    await save(page)
    expect(await t.rows('SELECT keys FROM "Manual"')).toEqual([{ keys: ['1/two.html'] }])
    expect(visits.filesIn(uploads, '.html')).toEqual(['1/two.html'])

    const address = await page.getByRole('link', { name: '1/two.html' }).getAttribute('href')
    const file = await page.request.get(new URL(address, browser.root).href)
    expect(await file.text()).toBe('two.html')
    expect(file.headers()['content-disposition']).toMatch(/^attachment/)
    await t.rows(`UPDATE "Manual" SET keys = '{}'`)
    expect((await page.request.get(file.url())).status()).toBe(404)
  })

  test('refuse a form whose JSON part is broken', async () => {
    const { request } = await browser.visit()
    const answer = await request.post(`${browser.root}/api/resources/Tool/records/1/edit`, {
      multipart: { _json: '{"name": ' },
    })
    expect(answer.status()).toBeLessThan(500)
    expect((await answer.json()).notice.message).toBe('"_json" must be a JSON object.')
  })

  test("take the brand's colours, and those of the dark theme", async () => {
    const page = await browser.visit('/pages/stock')
    const colorOf = (locator) => locator.evaluate((element) => getComputedStyle(element).color)
    const button = page.getByRole('button', { name: 'Count' })
    expect(await colorOf(button)).toBe('rgb(122, 31, 162)')
    await page.emulateMedia({ colorScheme: 'dark' })
    await expect.poll(() => colorOf(button), { timeout: 20_000 }).not.toBe('rgb(122, 31, 162)')
    expect(await colorOf(page.getByText('Tools in stock'))).toBe(
      await colorOf(page.locator('body')),
    )
  })

  test('that throw leave a sentence, and the rest of the page', async () => {
    const page = await browser.visit()
    await page.addInitScript(() => (console.error = (error) => (globalThis.logged = String(error))))
    await page.goto(`${browser.root}/resources/Part/records/1/show`)
    await see(page, 'This part could not be shown.')
    await see(page.getByTitle('show'), 'of 3')
    expect(await page.evaluate(() => globalThis.logged)).toMatch(/broken on purpose/)
  })
})
