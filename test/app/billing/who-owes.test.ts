import { beforeEach, expect, test } from 'vitest'
import type { DashboardAnswer } from '../../../admin/protocol/dashboard-protocol.js'
import { remindersJob } from '../../../jobs/reminders.js'
import { checkViews, viewsOf } from '../../../src/dashboard/views.js'
import type { Money } from '../../../src/index.js'
import { sendDueMail } from '../../../src/mail/send-due.js'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { useSmtp } from '../../support/smtp.js'
import { jobContext } from '../areas.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const smtp = useSmtp()
const club = clubOn(t)
let staff: Client

const on = (day: string) => t.setClock(`2024-${day}T12:00:00Z`)
const modelOf = (name: string) => t.context.catalog.models.get(name)!
const nextReminder = async (id: number) => (await staff.show('Invoice', id)).params.nextReminderOn
async function sent() {
  const settings = { ...t.context.settings, smtpUrl: smtp.url }
  await sendDueMail(jobContext({ ...t.context, settings }))
  return smtp.received.splice(0).map(({ recipients, mail }) => `${recipients[0]} ${mail.text}`)
}
async function idsIn(model: string, filters: Record<string, string | string[]>) {
  const query = Object.entries(filters).flatMap(([name, values]) =>
    [values].flat().map((value) => [`filters.${name}`, value]),
  )
  return (await staff.list(model, query)).records.map(({ id }) => Number(id)).sort()
}

// Ann's invoice was due on 15 April, Bo's is due on 24 April, and Cy has paid and is leaving.
beforeEach(async () => {
  for (const [name, day] of [
    ['ann', '01'],
    ['bo', '10'],
    ['cy', '11'],
  ]) {
    const userId = await club.member({ email: `${name}@example.org` })
    await club.join({
      userId,
      startsOn: `2024-04-${day}`,
      ...(name === 'cy' && { endsOn: '2024-05-11' }),
    })
    await club.bill(`2024-04-${day}`)
  }
  await club.insert('Payment', { userId: 3, amount: '30', currency: 'EUR', paidOn: '2024-04-12' })
  await on('04-20')
  await sent()
  staff = await admin.signIn('editor')
})

test('the views and the home page show who owes and who leaves', async () => {
  const found: Record<string, number[]> = {}
  for (const model of ['Invoice', 'User', 'Membership']) {
    for (const { name, filters } of viewsOf(t.context, modelOf(model))) {
      found[`${model} ${name}`] = await idsIn(model, filters)
    }
  }
  expect(found).toEqual({
    ...{ 'Invoice unpaid': [1, 2], 'Invoice overdue': [1] },
    ...{ 'User unpaid': [1, 2], 'User overdue': [1], 'User leaving': [3] },
    ...{ 'Membership current': [1, 2, 3], 'Membership leaving': [3] },
  })
  const { panels } = (await staff.get('/pages/dashboard', {
    panel: 'unpaid',
  })) as unknown as DashboardAnswer
  const { value, link } = panels[0]!.content!.figures![0]!
  expect(Number((value as Money).amount)).toBe(60)
  expect(await idsIn('Invoice', link!.filters!)).toEqual([1, 2])
})

test('a view is kept from staff who may not use it, and a faulty one stops the start', () => {
  const viewer = { id: 1, email: 'v@example.org', role: 'viewer', overrides: { Invoice: 'none' } }
  const views = viewsOf({ ...t.context, staff: viewer as never }, modelOf('User'))
  expect(views.map(({ name }) => name)).toEqual(['leaving'])
  const plan = modelOf('Plan')
  const declaration = { ...plan.declaration, views: { dear: { filters: { prise: '1' } } } }
  const models = new Map([['Plan', { ...plan, declaration }]])
  expect(() => checkViews({ ...t.context, catalog: { ...t.context.catalog, models } })).toThrow(
    /The view "dear" of Plan cannot be used.*prise/,
  )
})

test('the chosen members are reminded now, once a day, and only of what is open', async () => {
  for (let click = 0; click < 2; click++) await staff.post('User/bulk/remind?recordIds=1,2,3')
  expect(await sent()).toEqual([
    expect.stringMatching(/^ann@.*was due on 15 April 2024, and €30.00/s),
    expect.stringMatching(/^bo@.*€30.00 is due by 24 April 2024/s),
  ])
  expect((await staff.post('Invoice/records/1/remind')).notice.message).toMatch(
    /already been reminded/,
  )
  expect((await staff.post('Invoice/records/3/remind')).notice.type).toBe('error')
  for (const day of ['04-21', '04-22']) {
    await on(day)
    await staff.post('Invoice/records/1/remind')
  }
  expect(await sent()).toHaveLength(1)
})

test('the next reminder is on the day that the job sends it', async () => {
  expect(await Promise.all([1, 2, 3].map(nextReminder))).toEqual(['2024-04-22', '2024-05-01', null])
  await on('04-23')
  expect(await nextReminder(1)).toBe('2024-04-23')
  await staff.post('Invoice/records/1/remind')
  expect(await nextReminder(1)).toBe('2024-04-29')
  expect(await remindersJob.run(jobContext(t.context))).toBe('No reminder was due.')
  await on('04-29')
  expect(await remindersJob.run(jobContext(t.context))).toBe('Queued 1 reminder.')
  expect(await nextReminder(1)).toBe('2024-05-15')
  await on('05-15')
  await remindersJob.run(jobContext(t.context))
  expect(await nextReminder(1)).toBeNull()
})

test('an invoice is sent again to the present address, once however often it is clicked', async () => {
  await staff.edit('User', 1, { email: 'new@example.org' })
  for (let round = 0; round < 2; round++) {
    await Promise.all([1, 2].map(() => staff.post('Invoice/records/1/sendAgain')))
    expect(await sent()).toEqual([expect.stringMatching(/^new@example.org .*INV-0000001/s)])
  }
})
