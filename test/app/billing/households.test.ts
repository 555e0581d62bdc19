import { beforeEach, expect, test } from 'vitest'
import { remindersJob } from '../../../jobs/reminders.js'
import { createTally } from '../../../jobs/scheduler/tally.js'
import { cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { invoiceMails } from '../../../src/app/billing/models/invoice-mails.js'
import { billingCards } from '../../../src/app/member-site/billing-cards.js'
import { planReview, runReview } from '../../../src/import/review.js'
import { sql } from '../../../src/index.js'
import { sendDueMail } from '../../../src/mail/send-due.js'
import { modelNamed } from '../../../src/schema/catalog/row.js'
import { useAdmin } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { useSmtp } from '../../support/smtp.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const smtp = useSmtp()
const club = clubOn(t)
const startsOn = '2024-04-01'

const job = (day: string) => ({
  ...club.at(day),
  ...createTally(),
  settings: { ...t.context.settings, smtpUrl: smtp.url },
  signal: new AbortController().signal,
})
const owed = () =>
  club.column(`SELECT "userId" || ' ' || round(amount) FROM "MemberBalance" ORDER BY "userId"`)
const setPayer = (id: number, payer: number | null, db = t.db) =>
  db.execute(sql`UPDATE "User" SET "payerId" = ${payer} WHERE id = ${id}`)

// Eva (1) pays for Mia (2) and Tom (3). Member 4 pays for themselves.
beforeEach(async () => {
  const payerId = await club.member({ fullName: 'Eva Roth', email: 'eva@example.org' })
  await club.join({ userId: payerId, startsOn })
  const mia = await club.member({ fullName: 'Mia Roth', payerId })
  const tom = await club.member({ fullName: 'Tom Roth', payerId })
  await club.join({ userId: mia, startsOn }, { name: 'Junior', price: 10, joiningFee: 5 })
  await club.join({ userId: tom, startsOn, planId: 2, timeZone: 'Asia/Tokyo' })
  await club.join({ startsOn, planId: 1 })
})

test('the payer is invoiced and reminded, and each line names the member', async () => {
  await club.bill(startsOn)
  expect(await owed()).toEqual(['1 60', '4 30'])
  expect(
    await club.column('SELECT description FROM "InvoiceLine" ORDER BY "invoiceId", id'),
  ).toEqual([
    'Standard – Eva Roth',
    'Junior – Mia Roth',
    'Joining fee – Mia Roth',
    'Junior – Tom Roth',
    'Joining fee – Tom Roth',
    'Standard',
  ])
  await remindersJob.run(job('2024-04-22'))
  expect(
    await club.column(`SELECT count(*)::int FROM duebook.outbox
      WHERE kind = 'reminder' AND recipient = 'eva@example.org'`),
  ).toEqual([3])
})

test('a household gets one mail for a run, across time zones', async () => {
  await club.bill(startsOn)
  await sendDueMail(job(startsOn))
  const received = smtp.received.splice(0)
  expect(received).toHaveLength(2)
  const { mail } = received.find(({ recipients }) => recipients.includes('eva@example.org'))!
  expect(mail.subject).toBe('3 invoices')
  expect(mail.attachments).toHaveLength(3)
  expect(mail.text).toContain(
    'INV-0000002: Junior – Mia Roth, 1 April 2024 to 30 April 2024: €15.00',
  )
  expect(mail.text).toContain('In all, €60.00 is due by 15 April 2024.')
  const report = await invoiceMails({ ...t.context, id: '3', record: {}, input: {} })
  expect(report.summary).toBe('It was mailed to eva@example.org.')
})

test('a household’s mail begins with the organisation’s own text, for the invoices together', async () => {
  await t.rows(`INSERT INTO "Organisation" (id, "invoiceText") VALUES (1, 'Dear {name}, it is {total}.')
    ON CONFLICT (id) DO UPDATE SET "invoiceText" = excluded."invoiceText"`)
  await club.bill(startsOn)
  await sendDueMail(job(startsOn))
  const { mail } = smtp.received
    .splice(0)
    .find(({ recipients }) => recipients.includes('eva@example.org'))!
  expect(mail.text).toMatch(/^Dear Eva Roth, it is €60\.00\.\n\nThese invoices/)
})

test('a membership that fails is reported once, and holds up no other of its household', async () => {
  const period = { periodStart: startsOn, periodEnd: '2024-05-01' }
  await club.insert('Invoice', { membershipId: 2, ...period, net: 1 })
  const { issued, problems } = await club.bill(startsOn)
  expect([issued, problems]).toEqual([3, [expect.stringContaining('Mia Roth')]])
  expect(await owed()).toEqual(['1 46', '4 30'])
})

test.each([
  ['INV-0000002', '60,00', 'recorded', '1 0'],
  ['INV-0000001 INV-0000002 INV-0000003', '60,00', 'recorded', '1 0'],
  ['Roth, Eva', '60,00', 'doubtful', '1 60'],
  ['INV-0000002', '59,00', 'doubtful', '1 60'],
  ['INV-0000002 INV-0000004', '60,00', 'doubtful', '1 60'],
])('a transfer for “%s” of %s is %s', async (text, amount, expected, balance) => {
  await club.bill(startsOn)
  const context = club.at('2024-04-20')
  const model = modelNamed(context.catalog, 'Payment')
  const file = Buffer.from(`Date;Reference;Amount;Currency\n2024-04-14;${text};${amount};EUR\n`)
  const statement = model.declaration.imports!.reviews!.statement!
  const review = await planReview(context, model, statement, file, {})
  const { lines } = await runReview(context, review, ({ status }) => status === 'matched')
  expect(lines.map(({ status }) => status)).toEqual([expected])
  expect(await owed()).toEqual([balance, '4 30'])
  expect(await club.faults()).toEqual([])
})

test('issued invoices and their credit stay with the payer of their day', async () => {
  await club.bill(startsOn)
  await setPayer(2, null)
  await setPayer(3, 4)
  await cancelOn(club.at('2024-04-16'), '3')
  await club.bill('2024-05-01')
  expect(await owed()).toEqual(['1 85', '2 10', '4 60'])
})

test('a payment is not left with a member whom no invoice reaches', async () => {
  const staff = await admin.signIn('editor')
  const pay = (id: number) => staff.post(`User/records/${id}/recordPayment`, { amount: '10' })
  expect((await pay(2)).notice?.message).toContain('Eva Roth pays for this member')
  await pay(1)
  expect(await owed()).toEqual(['1 -10'])
})

test('the member site shows the invoices to the payer alone', async () => {
  await club.bill(startsOn)
  const page = async (id: number) => (await billingCards(t.context, { id }, null)).join('')
  expect(await page(1)).toMatch(/You also pay for Mia Roth and Tom Roth.*INV-0000002.*Mia Roth/s)
  expect(await page(2)).toMatch(/Your invoices go to Eva Roth.*There are no invoices/s)
})

test('a chain, a ring and paying for oneself are refused beside the field', async () => {
  const staff = await admin.signIn('editor')
  for (const [id, payer, message] of [
    [4, 2, 'Someone else pays for that member'],
    [1, 4, 'pays for others'],
    [1, 2, 'pays for others'],
    [4, 4, 'Leave it empty'],
  ] as const) {
    const { record } = await staff.post(`User/records/${id}/edit`, { payer })
    expect(record?.errors.payer?.message).toContain(message)
  }
})

test.each(['READ COMMITTED', 'REPEATABLE READ'])(
  'two writers make no chain in %s',
  async (level) => {
    await club.member()
    let second: Promise<unknown> | undefined
    await t.db.transaction(async (db) => {
      await setPayer(5, 4, db)
      second = t.db
        .transaction(async (other) => {
          await other.execute(
            level === 'READ COMMITTED'
              ? sql`SET TRANSACTION ISOLATION LEVEL READ COMMITTED`
              : sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`,
          )
          await setPayer(4, 1, other)
        })
        .catch((error: Error) => error.message)
      await club.untilSomeoneWaits()
    })
    expect(await second).toMatch(/pays for others|could not serialize/)
  },
)
