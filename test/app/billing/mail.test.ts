import { beforeEach, expect, test } from 'vitest'
import { remindersJob } from '../../../jobs/reminders.js'
import { createTally } from '../../../jobs/scheduler/tally.js'
import { cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { recordPayment } from '../../../src/app/billing/index.js'
import { sendDueMail } from '../../../src/mail/send-due.js'
import { useDatabase } from '../../support/database.js'
import { readPdf } from '../../support/pdf.js'
import { useSmtp } from '../../support/smtp.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const smtp = useSmtp()
const club = clubOn(t)
let userId: string

/** The context of a job's run, so many days after the invoice is due on 15 April. */
function after(days: number) {
  const day = new Date(Date.UTC(2024, 3, 15 + days)).toISOString().slice(0, 10)
  const settings = { ...t.context.settings, smtpUrl: smtp.url }
  return { ...club.at(day), ...createTally(), settings, signal: new AbortController().signal }
}

const send = async (days: number) => {
  await sendDueMail(after(days))
  return smtp.received.splice(0).map(({ recipients, mail }) => ({ ...mail, recipients }))
}
const remind = (days: number) => remindersJob.run(after(days))
const pay = (amount: string) => recordPayment(after(0), { userId, amount, currency: 'EUR' })
const setDays = (days: number[]) => t.rows('UPDATE "Organisation" SET "reminderDays" = $1', [days])
const reminders = () =>
  club.column(`SELECT key || ' ' || status FROM duebook.outbox WHERE kind = 'reminder' ORDER BY id`)

/** Runs the job on each day, and gives the days on which it queued something. */
async function remindDaily(from: number, to: number) {
  const days = []
  for (let day = from; day <= to; day++) {
    if ((await remind(day))?.startsWith('Queued')) days.push(day)
  }
  return days
}

beforeEach(async () => {
  await t.rows(
    `UPDATE "Organisation" SET name = 'Sample Club', "paymentInstructions" = 'IBAN XX00'`,
  )
  userId = await club.member({ email: 'zoe@example.org', fullName: 'Zoë Ελένη' })
  await club.join({ userId, startsOn: '2024-04-01' })
  await club.bill('2024-04-01')
})

test('an invoice is mailed once with its PDF, as it stands at sending time', async () => {
  await pay('10')
  const [mail, ...others] = await send(0)
  expect(others).toEqual([])
  expect(mail).toMatchObject({
    recipients: ['zoe@example.org'],
    subject: 'Invoice INV-0000001 from Sample Club',
    attachments: [{ filename: 'INV-0000001.pdf', contentType: 'application/pdf' }],
  })
  expect(mail!.text).toMatch(
    /^Hello Zoë Ελένη,.*for €30.00.*€20.00 is due by 15 April 2024.*IBAN XX00/s,
  )
  expect((await readPdf(mail!.attachments[0]!.content)).text).toContain(
    '€20.00 Left to pay on 15 April',
  )
  expect(await send(1)).toEqual([])
})

test('a settled invoice and a credit note ask for no payment', async () => {
  await t.db.transaction((db) => cancelOn({ ...after(0), db }, '1', '2024-04-01'))
  const [invoice, note] = await send(0)
  expect(invoice!.text).toContain('Nothing is left to pay.')
  expect(note!.subject).toBe('Credit note CN-0000002 from Sample Club')
  expect(note!.text).toContain('corrects invoice INV-0000001')
  expect(`${invoice!.text}${note!.text}`).not.toContain('IBAN')
})

test('each step is queued once, on its day', async () => {
  expect(await remindDaily(0, 33)).toEqual([7, 14, 30])
  expect(await remindDaily(30, 30)).toEqual([])
})

test('a reminder asks for the rest, at the present address', async () => {
  await send(0)
  await t.rows(`UPDATE "User" SET email = 'moved@example.org'`)
  await Promise.all([remind(7), remind(7)])
  await pay('12.50')
  expect(await send(7)).toMatchObject([
    {
      recipients: ['moved@example.org'],
      subject: 'Reminder: invoice INV-0000001 from Sample Club',
      text: expect.stringContaining('was due on 15 April 2024, and €17.50 is still to pay'),
      attachments: [{ filename: 'INV-0000001.pdf' }],
    },
  ])
})

test('after downtime only the latest step is queued', async () => {
  expect(await remindDaily(20, 22)).toEqual([20])
  expect(await reminders()).toEqual(['reminder:1:14 waiting'])
})

test('after the mail server was down only the latest step is sent', async () => {
  await remind(7)
  await remind(14)
  expect(await send(14)).toHaveLength(2)
  expect(await reminders()).toEqual(['reminder:1:7 unneeded', 'reminder:1:14 sent'])
})

test('none goes out after payment, even when it was queued before', async () => {
  await send(0)
  await remind(7)
  await pay('30')
  expect(await send(7)).toEqual([])
  expect(await remindDaily(14, 14)).toEqual([])
  expect(await reminders()).toEqual(['reminder:1:7 unneeded'])
})

test.each([
  { days: [5, 10, 20], expected: [20] },
  { days: [20, 15, 15], expected: [16, 20] },
  { days: [], expected: [] },
])('days changed to $days after the second step give $expected', async ({ days, expected }) => {
  await remind(7)
  await remind(14)
  await setDays(days)
  expect(await remindDaily(16, 21)).toEqual(expected)
})

test('a step added for a day before the last reminder went out is not sent', async () => {
  await remind(12)
  await setDays([7, 10, 14])
  expect(await remindDaily(13, 15)).toEqual([14])
})

test('the preview tells what a run over several batches queues', async () => {
  await t.rows(`
    INSERT INTO "Invoice" (number, "membershipId", "periodStart", "periodEnd", net, "dueOn")
    SELECT 'OLD-' || n, 1, date '2000-01-01' + n, date '2000-01-02' + n, 1, date '2024-01-01' + n % 3
    FROM generate_series(1, 5100) n`)
  expect(await remindersJob.preview!(after(7))).toMatchObject({
    summary: '5,101 reminders will be queued.',
    table: {
      rows: [
        ['7 days after the due date', 1, { amount: '30.0000', currency: 'EUR' }],
        ['30 days after the due date', 5100, { amount: '5100.0000', currency: 'EUR' }],
      ],
    },
    counts: { reminders: 5101 },
  })
  expect(await remind(7)).toBe('Queued 5,101 reminders.')
  expect(await remindersJob.preview!(after(7))).toEqual({
    summary: 'No reminder is due.',
    counts: { reminders: 0 },
  })
})
