import type { Page } from 'playwright-core'
import { expect, test } from 'vitest'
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
import { readPdf } from '../support/pdf.js'
import { describeSite } from '../support/site.js'
import { useSmtp } from '../support/smtp.js'

const smtp = useSmtp()
const menu = (page: Page) => page.getByRole('navigation', { name: 'Main' })
const areas = (page: Page) => menu(page).locator('summary').allInnerTexts()
const section = (page: Page, name: string) => page.getByRole('region', { name, exact: true })

// The scheduler runs, as it does by default.
describeSite('the first run', { env: () => ({ DUEBOOK_JOBS: '' }) }, ({ t, browser }) => {
  test(
    'from an empty database to an invoice that is mailed and paid',
    { timeout: 180_000 },
    async () => {
      await t.setClock('2025-03-15T10:00:00Z')
      const page = await browser.visit('', { timezoneId: 'Europe/Berlin' })
      const dialog = page.getByRole('dialog')
      const step = async (name: string) => {
        await press(menu(page), 'Home')
        await press(section(page, 'First steps'), name)
      }
      await see(page, 'First steps')
      expect(await areas(page)).toHaveLength(2)
      await expectAccessible(page)

      await step('Enter your organisation’s details')
      await box(page, 'Name').fill('Rowing Club')
      await box(page, 'Address').fill('1 River Road')
      await box(page, 'Currency').fill('eur')
      await box(page, 'IBAN').fill('DE89 3704 0044 0532 0130 01')
      await press(page, 'Save')
      await see(page, 'This is not a valid IBAN.')
      await box(page, 'IBAN').fill('de89 3704 0044 0532 0130 00')
      await save(page)

      await step('Choose your time zone')
      expect(await box(page, 'Time zone').inputValue()).toBe('Europe/Berlin')
      await press(section(page, 'Time zone and address'), 'Save')
      await see(page, 'Days begin, and jobs run, by the clock of this zone.')
      await page.getByRole('checkbox', { name: /^Bookings/ }).check()
      await Promise.all([page.waitForEvent('load'), press(section(page, 'Areas'), 'Save')])

      const { hostname, port } = new URL(smtp.url)
      await box(page, 'Mail server').fill(hostname)
      await box(page, 'Port').fill(port)
      await box(page, 'Sender').fill('Rowing Club <office@example.org>')
      await press(page, 'Save and send a test mail')
      await see(page, 'it offers no STARTTLS. Choose another encryption')
      await box(page, 'Encryption').selectOption('none')
      await press(page, 'Save and send a test mail')
      await see(page, 'The mail server has accepted a test mail to admin@example.org.')
      expect(smtp.received.splice(0)).toMatchObject([
        { mail: { subject: 'Test mail from Duebook' } },
      ])
      await expectAccessible(page)
      expect(await areas(page)).toHaveLength(3)

      await step('Add a plan')
      expect(await box(page, 'Currency').inputValue()).toBe('EUR')
      await box(page, 'Name').fill('Adult')
      await box(page, 'Price').fill('30')
      await save(page)

      await step('Add a member')
      await box(page, 'Username').fill('ada')
      await box(page, 'Email').fill('ada@example.org')
      await save(page)
      await step('Put the member on a plan')
      await pick(page, 'Member', 'ada')
      await pick(page, 'Plan', 'Adult')
      await box(page, 'Starts on').fill('2025-03-15')
      await save(page)

      await step('Issue the first invoice')
      await press(page, 'Run billing now')
      await press(dialog, 'Run billing now')
      await press(dialog, 'Done')
      await t.setClock('2025-03-15T10:01:00Z')
      await expect.poll(() => smtp.received.length, { timeout: 30_000 }).toBe(1)
      const { recipients, mail } = smtp.received[0]!
      expect(recipients).toEqual(['ada@example.org'])
      expect(mail.from?.text).toBe('"Rowing Club" <office@example.org>')
      expect(mail.text).toContain('IBAN: DE89 3704 0044 0532 0130 00')
      expect((await readPdf(mail.attachments[0]!.content)).text).toContain(
        'DE89 3704 0044 0532 0130 00',
      )

      await press(menu(page), 'Home')
      await see(section(page, 'Still to be paid'), '€30.00')
      expect(await section(page, 'First steps').count()).toBe(0)
      await expectAccessible(page)
      await openList(page, 'Invoices')
      const views = page.getByRole('navigation', { name: 'Views' })
      await press(views, 'Overdue')
      await see(page, 'No invoices match')
      await press(views, 'Unpaid')
      await seeColumn(page, 'Next reminder on', ['5 Apr 2025'])
      await expectAccessible(page)
      await press(page, 'INV-0000001')
      await press(page, 'Record payment')
      await press(dialog, 'Record payment')
      await dialog.waitFor({ state: 'detached' })
      await press(menu(page), 'Home')
      await see(page, 'Every invoice is paid.')
      expect(await areas(page)).toHaveLength(3)

      smtp.refuses = 'sender'
      await page.request.post(`${browser.root}/api/resources/Invoice/records/1/sendAgain`, {
        data: {},
      })
      await t.setClock('2025-03-15T10:02:00Z')
      await expect
        .poll(() => t.rows('SELECT FROM duebook.mail_pause'), { timeout: 30_000 })
        .toHaveLength(1)
      await page.reload()
      await see(page, '1 message cannot go out. The mail server does not accept the sender')
      await see(section(page, 'Jobs'), 'Needs attention')
    },
  )
})
