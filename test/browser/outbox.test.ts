import { expect, test } from 'vitest'
import { expectAccessible, press, see } from '../support/browser.js'
import { runDuebook } from '../support/process.js'
import { describeSite } from '../support/site.js'
import { useSmtp } from '../support/smtp.js'

const smtp = useSmtp()

describeSite('the outbox', { env: () => ({ SMTP_URL: smtp.url }) }, ({ t, browser }) => {
  test('staff see why the sending is paused, and resume it', async () => {
    await t.setClock('2026-05-01T10:00:00Z')
    await t.rows(`INSERT INTO duebook.outbox (key, kind, recipient, payload, queued_at, status_at)
      SELECT n, 'message', n || '@example.org', '{"subject": "Hello", "text": "Hi"}', duebook.now(), duebook.now()
      FROM generate_series(1, 4) n`)
    for (const name of '1234') smtp.treatments.set(`${name}@example.org`, 'refuse content')
    const env = { DATABASE_URL: t.url, SMTP_URL: smtp.url }
    const { code, stdout, stderr } = await runDuebook(['job', 'run', 'mail'], { env })
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('Sending is paused')])
    const page = await browser.visit('/pages/outbox')
    await see(page, 'Sending is paused.')
    await expectAccessible(page)
    await press(page, 'Resume sending')
    await page.getByText('Sending is paused.').waitFor({ state: 'detached' })
  })
})
