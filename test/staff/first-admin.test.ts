import { expect, it } from 'vitest'
import { checkPassword } from '../../src/staff/credentials.js'
import { ensureFirstAdmin } from '../../src/staff/first-admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({ emptyBeforeEach: true })

async function start(settings = {}) {
  let printed = ''
  const context = { ...t.context, settings: { ...t.context.settings, ...settings } }
  await ensureFirstAdmin(context, (text) => (printed += text))
  return printed
}

it('makes one admin and prints one password when several start together', async () => {
  const printed = (await Promise.all([start(), start(), start(), start()])).filter(Boolean)
  expect(printed).toHaveLength(1)
  const [, password] = /Password: (\S+)/.exec(printed[0])!
  expect(await checkPassword(t.context, 'admin@example.com', password)).toBeDefined()
  expect(await t.rows('SELECT role, password_hash FROM duebook.staff')).toEqual([
    { role: 'admin', password_hash: expect.stringMatching(/^\$argon2id\$/) },
  ])
})

it('uses the settings only while there is no staff, and does not print their password', async () => {
  const printed = await start({ adminEmail: 'Ada@Example.org', adminPassword: 'caf\u00e9 au lait' })
  expect(printed).not.toContain('au lait')
  expect(await start({ adminEmail: 'bo@example.org', adminPassword: 'x' })).toBe('')
  expect(await checkPassword(t.context, 'ada@example.org', 'cafe\u0301 au lait')).toBeDefined()
})

it('names the setting that it cannot use', async () => {
  await expect(start({ adminPassword: 'short' })).rejects.toThrow(/DUEBOOK_ADMIN_PASSWORD.*8/)
  await expect(start({ adminEmail: 'ada' })).rejects.toThrow('DUEBOOK_ADMIN_EMAIL')
})
