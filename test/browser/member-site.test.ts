import { readFile } from 'node:fs/promises'
import { AxeBuilder } from '@axe-core/playwright'
import type { Page } from 'playwright-core'
import sharp from 'sharp'
import { expect, test } from 'vitest'
import { clubOn } from '../app/billing/club.js'
import { box, press, save, see } from '../support/browser.js'
import { readPdf } from '../support/pdf.js'
import { describeSite } from '../support/site.js'
import { useSmtp } from '../support/smtp.js'

const ann = { username: 'ann', password: 'a long enough password' }
const picture = async (width: number) => ({
  name: 'me.png',
  mimeType: 'image/png',
  buffer: await sharp({ create: { width, height: 300, channels: 3, background: 'teal' } })
    .png()
    .toBuffer(),
})
const widthOf = (page: Page, name: string) =>
  expect.poll(
    () => page.getByRole('img', { name }).evaluate((image: HTMLImageElement) => image.naturalWidth),
    { timeout: 20_000 },
  )

const smtp = useSmtp()
const env = () => ({ SMTP_URL: smtp.url, DUEBOOK_JOBS: 'on', DUEBOOK_REGISTRATION: 'open' })

describeSite('the member site', { env }, ({ t, browser }) => {
  const site = (path: string) => browser.root.replace(/\/admin$/, path)

  test('a member registers, confirms, edits their profile and gets an invoice, without scripts', async () => {
    const page = await browser.open('/login', {
      javaScriptEnabled: false,
      viewport: { width: 390, height: 800 },
    })
    await page.goto(site('/'))
    await press(page, 'Create an account')
    await box(page, 'Username').fill(ann.username)
    await box(page, 'Email').fill('ann@example.org')
    await box(page, 'Password').fill(ann.password)
    await press(page, 'Create account')
    await see(page, 'Check your mail')
    await expect.poll(() => smtp.received, { timeout: 20_000 }).toHaveLength(1)
    await page.goto(/http\S+/.exec(smtp.received[0].mail.text!)![0])
    await press(page, 'Confirm')

    await box(page, 'Picture').setInputFiles(await picture(400))
    await box(page, 'Bio').fill('I make chairs.')
    await box(page, 'Location').fill('Bristol')
    await box(page, 'Show my location').uncheck()
    await press(page, 'Save')
    await see(page, 'Your profile is saved.')
    await press(page, 'View my profile')
    await see(page, 'I make chairs.')
    expect(await page.content()).not.toContain('Bristol')
    await widthOf(page, 'Picture of ann').toBe(400)

    const club = clubOn(t)
    await club.join({ userId: 1, startsOn: '2026-01-01', endsOn: '2026-02-01' })
    await club.bill('2026-01-01')
    const [{ number }] = await t.rows<{ number: string }>('SELECT number FROM "Invoice"')
    await press(page, 'Account')
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, number)])
    const content = new Uint8Array(await readFile(await download.path()))
    expect(JSON.stringify(await readPdf(content))).toContain(number)
    await press(page, 'Sign out')
    await see(page, 'You have signed out.')
  })

  test('staff see the picture and replace it', async () => {
    const page = await browser.visit('/resources/Profile/records/1/show')
    await widthOf(page, 'Picture').toBe(400)
    await press(page, 'Edit')
    await page.locator('[type=file]').setInputFiles(await picture(900))
    await page.locator('img[src^="data:image/png"]').waitFor()
    await save(page)
    await widthOf(page, 'Picture').toBe(512)
  })

  test('the pages fit a phone and pass axe, in light and dark', async () => {
    const page = await browser.open('/login', { viewport: { width: 340, height: 700 } })
    const check = async (path: string, colorScheme: 'light' | 'dark') => {
      await page.emulateMedia({ colorScheme })
      await page.goto(site(path))
      const { violations } = await new AxeBuilder({ page }).analyze()
      expect(violations.map(({ id }) => `${path}: ${id}`)).toEqual([])
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340)
    }
    await check('/login', 'light')
    await check('/register', 'dark')
    await page.request.post(site('/login'), { form: ann })
    await check('/account', 'dark')
    await check('/profile', 'light')
    await check('/members/ann', 'dark')
  })
})
