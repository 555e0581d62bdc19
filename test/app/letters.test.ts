import sharp from 'sharp'
import { beforeEach, describe, expect, test } from 'vitest'
import type { Client } from '../support/admin.js'
import { readPdf } from '../support/pdf.js'
import { clubOn } from './billing/club.js'
import { useSite } from './member-site/site.js'

const { t, admin, visitor, signedIn, mails } = useSite()
const club = clubOn(t)
let staff: Client

async function pdfAt(path: string) {
  const answer = await fetch(`${admin.url}/api/resources/${path}`, {
    headers: { cookie: staff.cookie },
  })
  const content = Buffer.from(await answer.arrayBuffer())
  return { content, ...(await readPdf(content)) }
}

beforeEach(async () => {
  await t.setClock('2024-04-01T12:00:00Z')
  staff = await admin.signIn()
  await staff.edit('Organisation', 1, { name: 'Rowing Club', address: '1 Quay\nTown' })
})

describe('circulars', () => {
  const NEWS = { subject: 'News for {name}', text: 'Dear {name}, greetings from {organisation}.' }
  const sendTo = (id: string) => staff.post(`User/records/${id}/sendCircular`, { circular: 1 })

  test('a filtered list gets a message each, once, and the preview counts the others', async () => {
    await club.member({ fullName: 'Ann {username} $& Lee', email: 'lee@example.org' })
    await club.member({ fullName: 'Tom Lee', email: 'lee@example.org' })
    await club.member({ fullName: 'Kim Lee', email: null })
    await club.member({ fullName: 'Pat Lee', wantsCirculars: false })
    await club.member({ fullName: 'Jo Ray' })
    await staff.create('Circular', NEWS)
    const path = 'User/bulk/sendCircular?all=true&q=Lee'
    expect((await staff.get(`${path}&circular=1`)).preview).toMatchObject({
      table: {
        rows: [
          ['Will get it', 2],
          ['Have no email address', 1],
          ['Want no circulars', 1],
        ],
      },
      sample: expect.stringContaining('News for Ann'),
    })
    for (let round = 0; round < 2; round++) {
      const { run } = await staff.post(path, { circular: 1 })
      if (run)
        await expect.poll(async () => (await admin.runner.run(run.id)).status).toBe('succeeded')
    }
    expect((await mails()).map(({ text }) => text.split('\n')[0])).toEqual([
      'Dear Ann {username} $& Lee, greetings from Rowing Club.',
      'Dear Tom Lee, greetings from Rowing Club.',
    ])
    expect((await staff.show('Circular', 1)).params.recipients).toBe(2)
    expect(
      (await staff.post('User/records/5/sendCircular', { circular: 9 })).record.errors,
    ).toHaveProperty('circular')
  })

  test('from its own page it goes to current members, and then to the rest', async () => {
    await club.join({
      userId: await club.member({ email: 'on@example.org' }),
      startsOn: '2024-01-01',
    })
    const userId = await club.member({ email: 'left@example.org' })
    await club.join({ userId, startsOn: '2024-01-01', endsOn: '2024-04-01' })
    await staff.create('Circular', NEWS)
    await staff.post('Circular/records/1/send')
    expect(await mails()).toMatchObject([{ to: 'on@example.org' }])
    await staff.post('Circular/records/1/send', { to: 'all' })
    expect(await mails()).toMatchObject([{ to: 'left@example.org' }])
  })

  test('a test goes to the staff member alone', async () => {
    await club.member({ fullName: 'Ann Lee' })
    await staff.create('Circular', NEWS)
    await staff.post('Circular/records/1/sendTest')
    expect(await mails()).toMatchObject([
      { to: staff.email, text: expect.stringContaining('Dear Ann Lee') },
    ])
  })

  test('its link stops circulars, also those that wait, but not invoices', async () => {
    const id = await club.member()
    await staff.create('Circular', NEWS)
    await sendTo(id)
    const [{ path }] = await mails()
    const reader = visitor()
    expect((await reader.get(path)).text).toContain('You get our circulars.')
    await staff.create('Circular', NEWS)
    await staff.post(`User/records/${id}/sendCircular`, { circular: 2 })
    for (const wrong of ['/circulars/x', path.replace(/.{12}$/, '0'.repeat(12))]) {
      expect((await reader.post(wrong, { wanted: 'no' })).status).toBe(404)
    }
    await reader.post(path, { wanted: 'no' })
    expect((await reader.get(path)).text).toContain('You get no circulars.')
    await club.join({ userId: id, startsOn: '2024-04-01' })
    await club.bill('2024-04-01')
    expect(await mails()).toMatchObject([{ text: expect.stringContaining('Invoice') }])
  })

  test('a member who is signed in can choose too', async () => {
    await (await signedIn('ann')).post('/circulars', { wanted: 'no' })
    await visitor().post('/circulars', { wanted: 'yes' })
    expect(await club.column('SELECT "wantsCirculars" FROM "User"')).toEqual([false])
  })
})

describe('the organisation’s own texts', () => {
  test('an unknown placeholder is refused on saving', async () => {
    const circular = await staff.post('Circular/actions/new', {
      subject: 'Hi',
      text: '{constructor}',
    })
    expect(circular.record.errors.text?.message).toContain('no placeholder {constructor}')
    const { record } = await staff.edit('Organisation', 1, { reminderText: 'Dear {Name}' })
    expect(record.errors.reminderText?.message).toContain('Choose from {name}')
  })

  test('they stand in mail, and the logo and footer in the PDF', async () => {
    const create = { width: 90, height: 30, channels: 3, background: 'teal' } as const
    await staff.edit('Organisation', 1, {
      invoiceText: 'Ahoy {name}, {total} by {dueOn}.',
      reminderText: '{name}, {leftToPay} is late.',
      invoiceFooter: 'Registered club 123',
      logo: (await sharp({ create }).png().toBuffer()).toString('base64'),
    })
    await club.join({
      userId: await club.member({ fullName: 'Ann {total}' }),
      startsOn: '2024-04-01',
    })
    await club.bill('2024-04-01')
    await t.setClock('2024-05-01T12:00:00Z')
    staff = await admin.signIn()
    await staff.post('Invoice/records/1/remind')
    expect((await mails()).map(({ text }) => text)).toEqual([
      expect.stringMatching(/^Ahoy Ann \{total\}, €30.00 by 15 April 2024.\n\nPlease quote/),
      expect.stringMatching(/^Ann \{total\}, €30.00 is late./),
    ])
    const { text, content } = await pdfAt('Invoice/records/1/pdf')
    expect(text).toContain('Registered club 123')
    expect(content.includes('/Subtype /Image')).toBe(true)
  })
})

test('members without email get each invoice and reminder on paper once, addressed for a window', async () => {
  const address = 'c/o Ray\nFlat 2\n7 Long Lane\n12345 Town\nShire\nCountry'
  for (const fields of [
    { fullName: 'Ann Lee', email: null, address },
    { fullName: 'Jo Ray', email: null, language: 'de' },
    { fullName: 'Has Mail' },
  ]) {
    await club.join({ userId: await club.member(fields), startsOn: '2024-04-01' })
  }
  await club.bill('2024-04-01')
  const path = 'Invoice/actions/printLetters'
  expect((await staff.get(path)).preview).toMatchObject({
    summary: 'The PDF will hold 2 invoices and 0 reminders.',
    warnings: ['No postal address is known for Jo Ray.'],
  })
  await staff.post(path)
  expect((await staff.post(path)).notice.type).toBe('error')
  const { pages, text } = await pdfAt('PrintRun/records/1/pdf')
  expect(text).toMatch(/Ann Lee.*Page 1 of 1.*Jo Ray.*Rechnung.*Seite 1 von 1/)
  const mm = (points: number) => (points * 25.4) / 72
  const inWindow = (page: (typeof pages)[0]) =>
    page
      .filter(
        ({ left, right, y }) =>
          mm(left) > 20 && mm(right) < 105 && 297 - mm(y) > 45 && 297 - mm(y) < 90,
      )
      .map((run) => run.text)
      .join(' ')
  const shown =
    'Rowing Club, 1 Quay, Town Ann Lee c/o Ray Flat 2 7 Long Lane 12345 Town Shire, Country'
  expect([pages.length, inWindow(pages[0]!)]).toEqual([2, shown])

  await t.setClock('2024-04-22T12:00:00Z')
  staff = await admin.signIn()
  await staff.post('Invoice/records/2/recordPayment', { amount: '30' })
  await staff.post(path)
  expect((await staff.post(path)).notice.type).toBe('error')
  const reminder = await pdfAt('PrintRun/records/2/pdf')
  expect(reminder.text).toContain('€30.00 is still to pay')
  expect([reminder.pages.length, inWindow(reminder.pages[0]!)]).toEqual([2, shown])
})
