import { beforeAll, describe, expect, test } from 'vitest'
import type { DashboardAnswer } from '../../../admin/protocol/dashboard-protocol.js'
import { cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { pause } from '../../../src/app/billing/changes/pause.js'
import type { Cell, Link, Money, PanelContent } from '../../../src/index.js'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

type Linked = { value: Money; link: Link; detail?: string }

const t = useDatabase()
const admin = useAdmin(t)
const club = clubOn(t)
let staff: Client

async function dashboard() {
  const answer = await staff.get('/pages/dashboard', { fresh: true })
  const { panels } = answer as unknown as DashboardAnswer
  expect(panels.filter(({ error }) => error)).toEqual([])
  return Object.fromEntries(
    panels.filter(({ content }) => content).map(({ name, content }) => [name, content!]),
  )
}

async function rowsBehind({ model, filters = {} }: Link) {
  const query = Object.entries(filters).map(([name, value]) => [`filters.${name}`, value])
  const { records } = await staff.list(model, [...query, ['perPage', '200']])
  return records.map(({ params }) => params)
}

function linkedIn({ figures = [], table, charts = [] }: PanelContent) {
  const bars = charts.flatMap(({ groups }) => groups.flatMap((group) => group.bars))
  const cells: Cell[] = [...figures, ...(table?.rows.flat() ?? []), ...bars]
  return cells.filter((cell) => typeof cell === 'object' && cell && 'link' in cell) as Linked[]
}

/** In ten-thousandths, so that sums are exact. */
function units(amount: unknown) {
  const [whole, fraction = ''] = String(amount).split('.')
  return BigInt(`${whole}${fraction.padEnd(4, '0')}`)
}
const sumOf = (rows: Record<string, unknown>[], field: string) =>
  rows.reduce((sum, row) => sum + units(row[field]), 0n)
const inWords = ({ value }: Linked) => `${Number(value.amount)} ${value.currency}`

beforeAll(async () => {
  await t.setClock('2024-06-15T02:00:00Z')
  staff = await admin.signIn('viewer')
})

test('an empty database shows first steps instead', async () => {
  const planId = await club.plan()
  const panels = await dashboard()
  expect(Object.keys(panels)).toEqual(['firstSteps'])
  expect(panels.firstSteps!.steps!.map(({ isDone }) => Number(isDone))).toEqual([
    0, 0, 0, 0, 1, 0, 0, 0,
  ])
  await t.rows('DELETE FROM "Plan" WHERE id = $1', [planId])
})

describe('with half a year of books', () => {
  let panels: Record<string, PanelContent>

  beforeAll(async () => {
    await t.rows(`UPDATE "Organisation" SET name = 'Sample Club', "paymentTermDays" = 0`)
    const planId = await club.plan({ taxPercent: 20 })
    // 1, 30, 31, 60, 61, 90 and 91 days ago, the edges of the overdue ages.
    const edges = ['06-14', '05-16', '05-15', '04-16', '04-15', '03-17', '03-16']
    for (const day of [...edges, '03-16']) await club.join({ planId, startsOn: `2024-${day}` })
    await club.join({ planId, startsOn: '2024-05-15', endsOn: '2024-06-22' })
    await club.join({ planId, startsOn: '2024-05-15', endsOn: '2024-07-15' })
    await club.join({ planId, startsOn: '2024-09-13', timeZone: 'America/New_York' })
    await club.join({ planId, startsOn: '2024-09-14' })
    const paused = await club.join({ planId, startsOn: '2024-05-15' })
    const cancelled = await club.join({ planId, startsOn: '2024-05-15' })
    await club.join({ startsOn: '2024-06-14' }, { name: 'Trial', trialDays: 14 })
    await club.join({ startsOn: '2024-04-15' }, { name: 'Yearly', price: 100, interval: 'YEAR' })
    const weekly = { name: 'Weekly', price: 700, currency: 'JPY', interval: 'WEEK' }
    await club.join({ startsOn: '2024-05-16' }, weekly)
    for (const day of edges.toReversed()) await club.bill(`2024-${day}`)
    await t.db.transaction(async (db) => {
      await pause({ ...club.at('2024-06-14'), db }, paused)
      await cancelOn({ ...club.at('2024-06-14'), db }, cancelled, '2024-06-01')
    })
    const payment = { userId: 8, currency: 'EUR', paidOn: '2024-05-31' }
    await club.insert('Payment', { ...payment, amount: '40.10' })
    await club.insert('Payment', { ...payment, amount: '0.20', paidOn: '2024-06-01' })
    await club.insert('Payment', { ...payment, amount: '7', reversedOn: '2024-06-02' })
    panels = await dashboard()
  })

  test('recurring revenue counts active memberships, a month each, before tax', async () => {
    const { figures, table } = panels.recurringRevenue!
    // Ten at €30 and a twelfth of €100; ¥700 a week is ¥100 a day for 365 / 12 days.
    expect((figures as Linked[]).map(inWords)).toEqual(['308.33 EUR', '3042 JPY'])
    for (const { link, detail } of figures as Linked[]) {
      expect(await rowsBehind(link)).toHaveLength(parseInt(detail!))
    }
    for (const [, count, cell] of table!.rows) {
      expect(await rowsBehind((cell as Linked).link)).toHaveLength(count as number)
    }
    expect(table!.rows.map(([name]) => name)).toEqual(['Standard', 'Yearly', 'Weekly'])
  })

  test('each overdue amount is the sum of the list behind it', async () => {
    const cells = linkedIn(panels.overdue!)
    expect(cells).toHaveLength(2 + 4 + 1)
    for (const { value, link } of cells) {
      const rows = await rowsBehind(link)
      expect(sumOf(rows, 'balance')).toBe(units(value.amount))
      expect(new Set(rows.map(({ currency }) => currency))).toEqual(new Set([value.currency]))
    }
    expect(inWords(panels.overdue!.table!.rows[3]![1] as Linked)).toBe('36 EUR')
  })

  test('each bar is the sum of the list behind it', async () => {
    const [euros, yen] = panels.invoicedAndCollected!.charts!
    expect([euros!.label, yen!.label]).toEqual(['EUR', 'JPY'])
    expect(euros!.groups[0]!.name).toEqual({ month: '2023-07' })
    const collected = euros!.groups.map(({ bars }) => inWords(bars[1] as Linked))
    expect(collected.slice(-3)).toEqual(['0 EUR', '40.1 EUR', '0.2 EUR'])
    const bars = linkedIn(panels.invoicedAndCollected!)
    expect(bars).toHaveLength(2 * 12 * 2)
    for (const { value, link } of bars) {
      const field = link.model === 'Invoice' ? 'total' : 'amount'
      expect(sumOf(await rowsBehind(link), field)).toBe(units(value.amount))
    }
  })

  test('memberships about to end are counted and named', async () => {
    const { figures, table } = panels.endingMemberships!
    expect(figures!.map(({ value }) => value)).toEqual([1, 2])
    for (const { value, link } of figures!)
      expect(await rowsBehind(link!)).toHaveLength(value as number)
    expect(table!.rows.map((row) => row[2])).toEqual([
      { date: '2024-06-21' },
      { date: '2024-07-14' },
    ])
    expect(panels.firstSteps).toBeUndefined()
  })

  test('the forecast is what billing then issues, to the memberships behind it', async () => {
    const cells = linkedIn(panels.forecast!)
    expect(cells).toHaveLength(2 + 4 + 3)
    const listed = await Promise.all(cells.map(({ link }) => rowsBehind(link)))
    const [lastId] = await club.column('SELECT max(id) FROM "Invoice"')
    await club.bill('2024-09-20')
    for (const [index, { value, link }] of cells.entries()) {
      const issued = await t.rows(
        `SELECT total, "membershipId" FROM "Invoice"
        WHERE id > $1 AND currency = $2 AND "periodStart" <= date '2024-06-15' + $3::int`,
        [lastId, value.currency, link.filters!['nextInvoiceOn~~to']!.replace('today', '')],
      )
      expect(sumOf(issued, 'total')).toBe(units(value.amount))
      expect(new Set(listed[index]!.map(({ id }) => id))).toEqual(
        new Set(issued.map(({ membershipId }) => membershipId)),
      )
    }
  })
})
