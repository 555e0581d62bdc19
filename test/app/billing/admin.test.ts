import { randomUUID } from 'node:crypto'
import { beforeEach, describe, expect, test } from 'vitest'
import { adminState } from '../../../admin/shell/state.js'
import { useAdmin, type Answer, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const club = clubOn(t)
let staff: Client

const APRIL = '2024-04-01 2024-05-01 30.00'
const errorsOf = ({ record }: Answer) =>
  Object.entries(record?.errors ?? {}).map(([field, error]) => `${field}: ${error?.message}`)
const listed = async (model: string, field: string, query = {}) =>
  (await staff.list(model, query)).records.map(({ params }) => params[field])

beforeEach(async () => {
  await t.setClock('2024-04-11T12:00:00Z')
  staff = await admin.signIn('editor')
  await club.join({ startsOn: '2024-04-01' })
  await club.bill('2024-04-01')
})

describe('memberships', () => {
  test('the search box calls a plan’s name "Plan"', () => {
    const viewer = { id: 1, email: 'viewer@example.org', role: 'viewer', overrides: {} } as const
    const { models } = adminState({ ...t.context, staff: viewer }, '/admin')
    const { searchLabels } = models.find(({ name }) => name === 'Membership')!
    expect(searchLabels).toEqual(['Username', 'Full name', 'Email', 'Plan'])
  })

  test('a second one for the same days warns that both would be billed', async () => {
    const form = { user: 1, plan: 1, startsOn: '2024-05-01' }
    const warnings = async (values: object) =>
      (await staff.post('Membership/actions/check', values)).preview?.warnings
    const twice = [expect.stringMatching(/already on .* from 1 April 2024, and would be billed/)]
    expect(await warnings(form)).toEqual(twice)
    expect(await warnings({ user: 1 })).toEqual([])
    expect(await warnings({ _id: 1, endsOn: '2024-05-01' })).toEqual([])
    await staff.post('Membership/records/1/edit', { endsOn: '2024-05-01' })
    expect(await warnings(form)).toEqual([])
    expect(await warnings({ ...form, startsOn: '2024-04-30' })).toEqual(twice)
    await staff.create('Membership', form)
    expect(await warnings({ _id: 1, endsOn: null })).toEqual([expect.stringContaining('1 May')])
  })

  test('one far in the past warns, and "Run billing now" then issues that many', async () => {
    const user = await staff.create('User', { username: 'new', email: 'new@example.org' })
    const form = { user: user.id, plan: 1, startsOn: '2023-01-31' }
    const warnings = async (values: object) =>
      (await staff.post('Membership/actions/check', values)).preview?.warnings
    expect(await warnings(form)).toEqual([
      expect.stringMatching(/^15 invoices for €450.00 in all will follow.* 31 January 2023\./),
    ])
    expect(await warnings({ ...form, nextBillingOn: '2024-03-31' })).toEqual([])
    expect(await warnings({ ...form, timeZone: 'Mars/Olympus', billingDay: 99 })).toEqual([])
    const { id } = await staff.create('Membership', form)
    expect(await warnings({ _id: id, startsOn: '2024-02-01' })).toEqual([
      expect.stringMatching(/^3 invoices/),
    ])
    const path = 'Membership/actions/runBillingNow'
    expect((await staff.get(path)).preview).toMatchObject({
      summary: '15 invoices will be issued.',
      counts: { invoices: 15 },
    })
    const { run } = await staff.post(path)
    await expect.poll(async () => (await admin.runner.run(run!.id)).status).toBe('succeeded')
    expect(await club.books(id)).toHaveLength(15)
  })

  test('"Bill now" bills one membership, once', async () => {
    const id = await club.join({ startsOn: '2024-03-01' })
    const other = await club.join({ startsOn: '2024-03-01' })
    const billNow = async () =>
      (await staff.post(`Membership/records/${id}/billNow`)).notice.message
    expect(await billNow()).toBe(
      'Issued 2 invoices for €60.00. The next invoice is for 1 May 2024.',
    )
    expect(await billNow()).toMatch(/^Nothing is due\./)
    expect(await club.books(other)).toEqual([])
  })

  test('"Bill now" is offered until the last period is invoiced, and still answers then', async () => {
    const id = await club.join({ startsOn: '2024-01-01', endsOn: '2024-03-01' })
    const isOffered = async () =>
      (await staff.show('Membership', id)).recordActions.some(({ name }) => name === 'billNow')
    const path = `Membership/records/${id}/billNow`
    expect(await isOffered()).toBe(true)
    await staff.post(path)
    expect(await isOffered()).toBe(false)
    expect((await staff.post(path)).notice).toEqual({
      type: 'success',
      message: 'Nothing is due. No further invoice is planned.',
    })
  })

  test('an action shows its effect, and only confirming has it', async () => {
    const path = 'Membership/records/1/changePlan'
    const input = { plan: await club.plan({ name: 'Desk', price: 60 }) }
    const { preview } = await staff.get(path, input)
    expect(preview?.summary).toBe(
      'The new plan applies from 11 April 2024. This will issue 1 credit note for €20.00 and 1 invoice for €40.00. The next invoice is for 1 May 2024.',
    )
    expect(preview?.table?.rows.map((row) => row[0])).toEqual(['Unused days of Standard', 'Desk'])
    expect(await club.books('1')).toEqual([APRIL])
    await staff.post(path, input)
    expect(await listed('Invoice', 'number')).toEqual(['INV-0000003', 'CN-0000002', 'INV-0000001'])
  })

  test('pausing, resuming and cancelling change the status and the buttons', async () => {
    const after = async (action: string, input = {}) => {
      const { notice } = await staff.post(`Membership/records/1/${action}`, input)
      const { params, recordActions } = await staff.show('Membership', 1)
      const canResume = recordActions.some(({ name }) => name === 'resume')
      return [notice.type, params.status, params.isCurrent, params.endsInDays, canResume]
    }
    expect(await after('pause', { pausedOn: '2024-04-06' })).toEqual([
      'success',
      'paused',
      false,
      null,
      true,
    ])
    expect(await after('resume')).toEqual(['success', 'active', true, null, false])
    expect(await after('cancelAtPeriodEnd')).toEqual(['success', 'active', true, 20, false])
    expect(await after('cancelOnDate', { endsOn: '2024-03-01' })).toEqual([
      'error',
      'active',
      true,
      20,
      false,
    ])
    expect(await after('cancelOnDate')).toEqual(['success', 'ended', false, 0, false])
    expect((await staff.show('User', 1)).params).toMatchObject({ balanceCurrency: 'EUR' })
    expect(Number((await staff.show('User', 1)).params.balance)).toBe(5)
  })

  test('editing a billed one points to the action, beside the field', async () => {
    const refusal = async (values: object) =>
      errorsOf(await staff.edit('Membership', 1, values)).join()
    expect(await refusal({ plan: await club.plan() })).toMatch(/^plan: .*"Change plan"/)
    expect(await refusal({ endsOn: '2024-04-20' })).toMatch(/^endsOn: .*"Cancel on a date"/)
    expect(await refusal({ nextBillingOn: '2024-07-01' })).toMatch(/^nextBillingOn: .*"Pause"/)
    expect(await refusal({ endsOn: '2024-06-01' })).toBe('')
  })

  test.each([
    ['Membership', { endsOn: '2024-03-01' }, 'endsOn: A membership cannot end before it starts.'],
    ['Membership', { billingDay: 32 }, 'billingDay: Enter a day of the month'],
    ['Membership', { startsOn: '0024-04-01' }, 'startsOn: Enter a day in the years'],
    ['Membership', { timeZone: 'Mars/Olympus' }, 'timeZone: '],
    ['Plan', { currency: 'EUX' }, 'currency: Enter a three-letter'],
    ['Plan', { price: '-1' }, 'price: The price must be zero or more.'],
  ])('a new %s with %o is refused beside the field', async (model, values, error) => {
    const valid = {
      user: 1,
      plan: 1,
      startsOn: '2024-04-01',
      name: 'Desk',
      price: '1',
      currency: 'eur',
    }
    const answer = await staff.post(`${model}/actions/new`, { ...valid, ...values })
    expect(errorsOf(answer)).toEqual([expect.stringContaining(error)])
  })

  test('are filtered by the days until they end, in their own zone', async () => {
    for (const endsOn of ['2024-04-01', '2024-04-14', '2024-04-18']) {
      await club.join({ startsOn: '2024-01-01', endsOn })
    }
    await club.join({
      startsOn: '2024-01-01',
      endsOn: '2024-04-19',
      timeZone: 'Pacific/Kiritimati',
    })
    const within = { 'filters.endsInDays~~to': 7, sortBy: 'endsInDays' }
    expect(await listed('Membership', 'id', within)).toEqual([3, 4, 5])
    expect(await listed('Membership', 'id', { ...within, 'filters.endsInDays~~from': 7 })).toEqual([
      4, 5,
    ])
    expect(await listed('Membership', 'id', { 'filters.isCurrent': false })).toEqual([2])
  })
})

describe('the books', () => {
  test.each([
    'Invoice/records/1/recordPayment',
    'User/records/1/recordPayment',
    'Payment/actions/recordPayment',
  ])('history tells who recorded which payment through %s', async (path) => {
    await staff.post(path, { user: 1, amount: '4' })
    const fields = {
      user: { after: { value: 1 } },
      amount: { after: { value: '4', currency: 'EUR' } },
    }
    expect(await staff.get('Payment/records/1/history')).toMatchObject({
      history: { entries: [{ summary: 'Record payment', changes: [{ kind: 'add', fields }] }] },
    })
  })

  test('a payment submitted twice is recorded once, and can be refunded and reversed', async () => {
    const input = { requestKey: randomUUID() }
    const answers = await Promise.all(
      [1, 2].map(() => staff.post('Invoice/records/1/recordPayment', input)),
    )
    expect(answers.map(({ notice }) => notice.message).sort()).toEqual([
      'Recorded a payment of €30.00. That leaves the member owing nothing in EUR.',
      'This payment has already been recorded.',
    ])
    await staff.post('User/records/1/recordPayment', { amount: '4' })
    const { notice } = await staff.post('Payment/actions/recordPayment', { user: 1, amount: '1.5' })
    expect(notice.message).toContain('€5.50 of credit')
    await staff.post('MemberBalance/records/1/refund')
    await staff.post('Payment/records/1/reverse', { reason: 'Bounced' })
    expect(await listed('Payment', 'status')).toEqual([
      'refunded',
      'received',
      'received',
      'reversed',
    ])
    expect(await listed('Invoice', 'status')).toEqual(['unpaid'])
  })

  test('invoices are filtered and sorted by status', async () => {
    await club.join({ startsOn: '2024-02-01' })
    await club.bill('2024-03-01')
    await club.bill('2024-04-01')
    await staff.post('Invoice/records/3/recordPayment')
    await staff.post('Invoice/records/4/creditNote', { reason: 'Mistake' })
    const statuses = ['overdue', 'unpaid', 'paid', 'credited', 'creditNote']
    expect(await listed('Invoice', 'status', { sortBy: 'status' })).toEqual(statuses)
    for (const status of statuses) {
      expect(await listed('Invoice', 'status', { 'filters.status': status })).toEqual([status])
    }
  })

  test('an invoice cannot be edited or deleted, nor its member', async () => {
    staff = await admin.signIn('admin')
    for (const path of [
      'Invoice/records/1/edit',
      'Invoice/records/1/delete',
      'User/records/1/delete',
    ]) {
      const { notice, status } = await staff.post(path, { total: '1' })
      expect([notice.type, status < 500]).toEqual(['error', true])
    }
    expect(await club.books('1')).toEqual([APRIL])
    const { notice } = await staff.post('User/records/1/delete')
    expect(notice.message).toMatch(/depend on it: 1 invoice\.$/)
  })
})
