import { TOTP } from 'otpauth'
import type { Page } from 'playwright-core'
import { expect, test } from 'vitest'
import { box, press, see } from '../support/browser.js'
import { addAccount, password } from '../support/gate.js'
import { firstAdmin } from '../support/process.js'
import { describeSite } from '../support/site.js'

async function fillIn(page: Page, values: Record<string, string>, verb: string) {
  for (const [label, value] of Object.entries(values)) await box(page, label).fill(value)
  await press(page.locator('dialog, .sign-in'), verb)
}

describeSite('staff accounts', {}, ({ t, browser }) => {
  test('an admin adds a colleague with an exception, and later disables them', async () => {
    const account = { email: 'bo@example.org', password }
    const page = await browser.visit('/pages/staff')
    await press(page, 'Add staff member')
    await box(page, 'Role').selectOption('Editor')
    await box(page, 'Exceptions').press('ArrowDown')
    await page.keyboard.press('Escape')
    expect(await page.getByRole('button', { name: /^Remove the exception/ }).count()).toBe(0)
    await box(page, 'Exceptions').selectOption('Books')
    await fillIn(page, { Email: account.email, Password: 'short' }, 'Add')
    await see(page, 'A password needs at least 8 characters.')
    await fillIn(page, { Password: password }, 'Add')
    const row = page.getByRole('listitem', { name: account.email })
    await see(row, 'Editor · Books: No access')

    const colleague = await browser.visit('/pages/account', { account })
    await see(colleague, 'This browser')
    const links = await colleague.getByRole('link', { includeHidden: true }).allTextContents()
    expect(['Plans', 'Books', 'Staff'].filter((name) => links.includes(name))).toEqual(['Plans'])

    await press(row, 'Disable')
    await fillIn(page, {}, 'Disable')
    await see(row, /^Disabled$/)
    await colleague.reload()
    expect(colleague.url()).toContain('/login')

    await press(page.getByRole('listitem', { name: firstAdmin.email }), 'Change role')
    await box(page, 'Role').selectOption('Viewer')
    await fillIn(page, {}, 'Save')
    await see(page, 'is the last admin')
  })

  test('a viewer changes their password, turns on two-step sign-in and ends a session', async () => {
    const { email } = await addAccount(t.context, 'cy', 'viewer')
    const chosen = 'a password of my own'
    const page = await browser.visit('/pages/account', { account: { email, password } })
    await press(page, 'Change password')
    const typed = { 'Current password': password, 'New password': chosen }
    await fillIn(page, { ...typed, 'New password again': 'a slip' }, 'Change password')
    await see(page, 'The two do not match.')
    await fillIn(page, { 'New password again': chosen }, 'Change password')
    await see(page, 'Your password is changed')

    await press(page, 'Turn on')
    await fillIn(page, { 'Current password': chosen }, 'Continue')
    const secret = (await page.locator('.enrolment code').innerText()).replaceAll(' ', '')
    await fillIn(page, { 'Code from the app': new TOTP({ secret }).generate() }, 'Turn on')
    const recoveryCode = await page.locator('.recovery-codes code').first().innerText()
    await press(page, 'I have saved them')

    const phone = await browser.open('/pages/account', { viewport: { width: 390, height: 800 } })
    await fillIn(phone, { Email: email, Password: chosen }, 'Sign in')
    await fillIn(phone, { Code: recoveryCode }, 'Sign in')
    await see(phone, 'Recovery codes left: 9')
    await press(phone, 'End session')
    await see(phone, 'The session has ended.')
    await page.reload()
    expect(page.url()).toContain('/login')
  })
})
