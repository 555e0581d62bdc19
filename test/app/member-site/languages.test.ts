import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { issueDueInvoices } from '../../../src/app/billing/run/run.js'
import { CATALOGUES } from '../../../src/app/speech/speech.js'
import { packageRoot } from '../../../src/base/paths.js'
import { readPdf } from '../../support/pdf.js'
import { jobContext } from '../areas.js'
import { useSite } from './site.js'

const { t, visitor, signedIn, mails } = useSite()
const partsOf = (text: string) => text.match(/\{\w+\}/g)?.sort()
const textsIn = (page: string) => page.split(/<[^>]*>/).map((text) => text.trim())

async function billedMember() {
  const member = await signedIn('anna')
  await t.setClock('2024-01-31T12:00:00Z')
  await t.rows(`INSERT INTO "Plan" (name, price, currency, interval) VALUES ('zq', 1234.5, 'EUR', 'MONTH');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, '2024-01-31')`)
  await issueDueInvoices(jobContext(t.context))
  return member
}

test('each catalogue has every text that the code asks for, with its parts', () => {
  const folder = join(packageRoot, 'src', 'app')
  const sources = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))
  const asked = sources.flatMap((name) =>
    [...readFileSync(join(folder, name), 'utf8').matchAll(/\b(?:t|markup)\(\s*'([^']+)'/g)].map(
      ([, text]) => text,
    ),
  )
  expect(asked.length).toBeGreaterThan(50)
  for (const entries of Object.values(CATALOGUES)) {
    expect(Object.keys(entries)).toEqual(Object.keys(CATALOGUES.de))
    expect(asked.filter((text) => !entries[text])).toEqual([])
    for (const [english, own] of Object.entries(entries))
      expect(partsOf(own), own).toEqual(partsOf(english))
  }
})

test('no English is left on a page', async () => {
  const member = await billedMember()
  const pages = async () => [
    ...(await Promise.all(['/', '/login', '/register', '/forgot-password'].map(visitor().get))),
    ...(await Promise.all(
      ['/account', '/profile', '/members/anna', '/password', '/invoices/9'].map(member.get),
    )),
    await visitor().post('/register', { username: '-', email: 'x', password: 'y' }),
  ]
  const english = (await pages()).flatMap(({ text }) => textsIn(text))
  await t.rows(`UPDATE "Organisation" SET language = 'es'`)
  const spanish = (await pages()).flatMap(({ text }) => textsIn(text))
  const isOwn = /anna|zq|INV-|^Total$|^Plan$|^English|\(\p{L}+ \p{L}+\)$/u
  expect(
    spanish.filter((text) => /\p{L}{2}/u.test(text) && english.includes(text) && !isOwn.test(text)),
  ).toEqual([])
})

test('a member’s own language outranks the organisation’s, in mail, PDF and pages', async () => {
  const member = await billedMember()
  await t.rows(`UPDATE "Organisation" SET language = 'fr'`)
  expect((await member.get('/account')).text).toMatch(/Vous devez <b>1\s234,50\s€/)
  expect((await member.post('/profile', { language: 'xx' })).status).toBe(400)
  await member.post('/profile', { language: 'de' })
  expect((await member.get('/account')).text).toContain('<html lang="de">')
  expect((await visitor().get('/login')).text).toContain('<html lang="fr">')
  expect((await mails())[0]!.text).toMatch(
    /1\.234,50\s€ liegt bei\. Zeitraum: 31\. Januar 2024 bis 28\. Februar 2024/,
  )
  expect(
    JSON.stringify(await readPdf(new Uint8Array((await member.get('/invoices/1.pdf')).bytes))),
  ).toMatch(/Rechnung an[^]*1\.234,50\s€/)
})
