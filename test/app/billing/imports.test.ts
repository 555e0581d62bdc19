import { beforeEach, describe, expect, test } from 'vitest'
import { createRunner } from '../../../jobs/scheduler/runner.js'
import { recordPayment } from '../../../src/app/billing/index.js'
import { planReview, runReview } from '../../../src/import/review.js'
import { modelNamed } from '../../../src/schema/catalog/row.js'
import { dump, load } from '../../import/support.js'
import { useDatabase } from '../../support/database.js'

const t = useDatabase({ emptyBeforeEach: true })
const column = async (query: string) => (await t.rows(query)).map((row) => Object.values(row)[0])
const invoices = () =>
  column(`SELECT concat_ws(' ', "memberName", "periodStart", "periodEnd", trim_scale(total))
    FROM "Invoice" ORDER BY 1`)

async function billOn(day: string) {
  await t.setClock(`${day}T12:00:00Z`)
  const run = await createRunner(t.context).start('billing', { startedBy: 'Test' })
  expect((await run.finished).status).toBe('succeeded')
}

beforeEach(async () => {
  await t.setClock('2026-04-10T12:00:00Z')
  const plans =
    'Name,Price,Currency,Interval,Trial days\nDesk,30,€,monthly,0\nStudio,60,eur,Month,14'
  await load(t.context, 'Plan', plans)
})

describe('moving in', () => {
  const HEADER = 'Username,Email,Plan,Start date,Paid until'
  const MEMBERS = `${HEADER}
ana,ana@example.org,Desk,2020-01-01,2026-04-30
ben,ben@example.org,desk,2020-01-01,2026-04-20
cy,cy@example.org,,,`

  test('the report gives times as the organisation’s clock shows them', async () => {
    const file = 'Username,Email,Joined at\nana,ana@example.org,2026-04-03T07:30:00Z'
    const { examples } = await load({ ...t.context, timeZone: 'Europe/Berlin' }, 'User', file)
    expect(examples[0]?.detail).toMatch(/Joined at: 2026-04-03 09:30$/)
  })

  test('billing begins on the day after "Paid until", however often the file comes', async () => {
    const report = await load(t.context, 'User', MEMBERS)
    expect(report).toMatchObject({ created: 3, related: { Membership: 2 }, warned: 0 })
    await billOn('2026-04-20')
    expect(await invoices()).toEqual([])
    await billOn('2026-05-01')
    const billed = [
      'ana 2026-05-01 2026-06-01 30',
      'ben 2026-04-21 2026-05-01 10',
      'ben 2026-05-01 2026-06-01 30',
    ]
    expect(await invoices()).toEqual(billed)
    expect(await load(t.context, 'User', MEMBERS)).toMatchObject({ unchanged: 3, rejected: 0 })
    await billOn('2026-05-02')
    expect(await invoices()).toEqual(billed)
    for (const model of t.context.catalog.models.keys()) {
      const { rows, unchanged } = await load(t.context, model, await dump(t.context, model))
      expect({ model, unchanged }).toEqual({ model, unchanged: rows })
    }
  })

  test('a mended date counts until there is an invoice, and a mended plan or start never doubles', async () => {
    await load(t.context, 'User', MEMBERS)
    expect((await load(t.context, 'User', MEMBERS.replace('04-20', '03-31'))).updated).toBe(1)
    await billOn('2026-04-10')
    const changed = MEMBERS.replace('Desk,2020', 'Desk,2019')
    expect((await load(t.context, 'User', changed)).rejections).toMatchObject([
      {
        line: 2,
        column: 'Plan',
        reason: expect.stringMatching(/already on “Desk” from 1 January 2020/),
      },
      {
        line: 3,
        column: 'Paid until',
        reason: expect.stringMatching(/invoiced from 1 April 2026/),
      },
    ])
    const { rejected } = await load(
      t.context,
      'User',
      `${HEADER}\nana,ana@example.org,Studio,2020-01-01,`,
    )
    expect(rejected).toBe(1)
    expect(await column('SELECT count(*)::int FROM "Membership"')).toEqual([2])
  })

  test('a bad membership leaves no user, and back-billing is warned of', async () => {
    const file = `${HEADER}
ana,ana@example.org,Gold,2020-01-01,
ben,ben@example.org,Desk,1800-01-01,
cy,cy@example.org,Desk,,
di,di@example.org,Desk,2026-01-01,`
    const { rejections, warnings } = await load(t.context, 'User', file)
    expect(rejections.map(({ line, column }) => `${line} ${column}`)).toEqual([
      '2 Plan',
      '3 Start date',
      '4 Start date',
    ])
    expect(warnings).toEqual([{ line: 5, message: expect.stringMatching(/^4 invoices for €120/) }])
    expect(await column('SELECT username FROM "User"')).toEqual(['di'])
  })

  test('with no start, a member is current and renews on the day after', async () => {
    await load(t.context, 'User', 'username,email\nana,ana@example.org')
    const file = 'username,plan name,paid-until\nana,Studio,2026-06-14'
    expect((await load(t.context, 'Membership', file)).created).toBe(1)
    expect((await dump(t.context, 'Membership')).toString()).toMatch(/,active,/)
    await billOn('2026-06-14')
    expect(await invoices()).toEqual([])
    await billOn('2026-06-15')
    expect((await load(t.context, 'Membership', file)).unchanged).toBe(1)
    expect(await invoices()).toEqual(['ana 2026-06-15 2026-07-15 60'])
  })
})

describe('a bank statement', () => {
  const payments = () =>
    column(
      `SELECT concat_ws(' ', "invoiceId", trim_scale(amount), "paidOn") FROM "Payment" ORDER BY 1`,
    )

  async function statement(
    lines: string[],
    accepted: number[] = [],
    header = 'Date,Name,Reference,Amount',
  ) {
    const model = modelNamed(t.context.catalog, 'Payment')
    const declared = model.declaration.imports!.reviews!.statement!
    const review = await planReview(
      t.context,
      model,
      declared,
      Buffer.from([header, ...lines].join('\n')),
      {},
    )
    const report = await runReview(
      t.context,
      review,
      ({ status, line }) => status === 'matched' || accepted.includes(line),
    )
    return report.lines.map(({ status }) => status)
  }

  beforeEach(async () => {
    const people = ['Ana Silva', 'Ben Okafor', 'Cy Lund', 'Di Wong']
    const lines = people.map((name, at) => `m${at},m${at}@example.org,${name},Desk,2026-04-01`)
    await load(t.context, 'User', ['username,email,name,plan,start', ...lines].join('\n'))
    await billOn('2026-04-10')
  })

  test('number and amount make a match, and all else waits to be confirmed', async () => {
    const lines = [
      '2026-04-02,A Silva,Thanks inv 0000001,30.00',
      '2026-04-03,B Okafor,INV2,10.00',
      '2026-04-04,"LUND, CY",April,30',
      '2026-04-05,Landlord,Rent INV-0000004,-30',
      '2026-04-06,Somebody,INV-00000041,12.50',
      '2026-04-07,Somebody,INV-0000004,thirty',
      '2026-05-01,D Wong,INV-0000004,30',
    ]
    const rest = ['skipped', 'unmatched', 'rejected', 'rejected']
    expect(await statement(lines)).toEqual(['recorded', 'doubtful', 'doubtful', ...rest])
    expect(await statement(lines, [2, 3, 4, 5, 6])).toEqual([
      'known',
      'recorded',
      'recorded',
      ...rest,
    ])
    expect(await statement(lines, [2, 3, 4])).toEqual(['known', 'known', 'known', ...rest])
    expect(await payments()).toEqual(['1 30 2026-04-02', '2 10 2026-04-03', '3 30 2026-04-04'])
  })

  test('equal lines are separate payments, and overlapping statements add only what is new', async () => {
    const [twice, other] = ['2026-04-02,Ana,INV-0000001,30', '2026-04-03,Ben,INV-0000002,30']
    expect(await statement([twice, twice])).toEqual(['recorded', 'recorded'])
    const resaved = '"2 April 2026",ANA,INV-0000001,"€30,00"'
    await Promise.all([statement([other, resaved]), statement([other, twice, twice, twice])])
    expect(await payments()).toEqual([...Array(3).fill('1 30 2026-04-02'), '2 30 2026-04-03'])
  })

  test('the bank’s ids tell equal lines apart across statements', async () => {
    const header = 'Transaction ID,Date,Name,Reference,Paid in,Paid out'
    const line = (id: string) => `${id},2026-04-02,Ana,INV-0000001,30,`
    expect(await statement([line('a'), 'x,2026-04-02,Ana,INV-0000002,,30'], [], header)).toEqual([
      'recorded',
      'skipped',
    ])
    expect(await statement([line('b')], [2], header)).toEqual(['recorded'])
    expect(await statement([line('b'), line('a')], [2, 3], header)).toEqual(['known', 'known'])
    expect(await statement(['2026-04-02,Ana,INV-0000001,30'], [2])).toEqual(['known'])
  })

  test('a payment that was entered by hand is not recorded again unasked', async () => {
    await recordPayment(t.context, {
      userId: 1,
      amount: '30',
      currency: 'EUR',
      paidOn: '2026-04-03',
    })
    expect(await statement(['2026-04-02,Ana,INV-0000001,30'])).toEqual(['doubtful'])
  })
})
