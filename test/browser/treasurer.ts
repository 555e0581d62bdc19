import { readFile } from 'node:fs/promises'
import type { Locator, Page } from 'playwright-core'
import { box, press, see } from '../support/browser.js'

type Entries = Record<string, string | boolean>

/** The moves that staff make again and again, in one window. */
export function treasurerAt(page: Page, root: string) {
  const dialog = page.getByRole('dialog')
  const main = page.getByRole('main')

  async function fill(within: Locator, entries: Entries) {
    for (const [label, value] of Object.entries(entries)) {
      const control = box(within, label)
      const kind = await control.evaluate((it) => it.getAttribute('role') ?? it.tagName)
      if (typeof value === 'boolean') await control.setChecked(value)
      else if (kind === 'SELECT') await control.selectOption({ label: value })
      else await control.fill(value)
      if (kind === 'combobox') await page.getByRole('option', { name: String(value) }).click()
    }
  }
  const list = (model: string, search = '') =>
    page.goto(`${root}/resources/${model}?${new URLSearchParams({ q: search })}`)

  /** An action is a button, or stands under "More". */
  async function begin(action: string, entries: Entries = {}, within = main) {
    const button = within.getByRole('button', { name: action, exact: true })
    const more = within.getByRole('button', { name: 'More', exact: true })
    await button.or(more).first().waitFor()
    if (!(await button.isVisible())) await more.click()
    await button.click()
    await fill(dialog, entries)
  }
  async function confirm(action: string, preview: string) {
    await see(dialog, preview)
    await press(dialog, action)
    await dialog.waitFor({ state: 'detached' })
  }
  return {
    dialog,
    main,
    fill,
    list,
    begin,
    confirm,
    async act(action: string, entries: Entries, preview: string) {
      await begin(action, entries)
      await confirm(action, preview)
    },
    /** Opens the first record that a search finds. */
    async open(model: string, search: string) {
      await list(model, search)
      await main.locator('tbody').getByRole('link').first().click()
      await page.waitForURL(/\/show/)
    },
    async submit(entries: Entries) {
      await fill(main, entries)
      await press(page, 'Save')
      await page.waitForURL((url) => url.pathname.endsWith('/show'))
    },
    upload(csv: string) {
      const file = { name: 'file.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) }
      return page.locator('input[type=file]').setInputFiles(file)
    },
    async download(link: string) {
      const [file] = await Promise.all([page.waitForEvent('download'), press(page, link)])
      return readFile(await file.path())
    },
    async table(name: string) {
      const rows = page.getByRole('region', { name, exact: true }).locator('tbody tr')
      await rows.first().waitFor()
      return (await rows.allInnerTexts()).map((row) => row.split('\t'))
    },
  }
}
