import assert from 'node:assert/strict'
import { INVOICES_EACH } from './fill.js'
import { percentile, typical, type Bench, type Figure } from './harness.js'
import { listed, warmUp, withDuebook, withStock, type Site } from './sites.js'

interface Page {
  work: string
  query: string
  /** Stock AdminJS has no search over fields, and so filters the one field that matches. */
  stockQuery?: string
  timesAsFast?: number
}

const TURNS = 5
const TURN_MS = 300
const NEWEST_FIRST = 'sortBy=id&direction=desc'
// Duebook's index holds text without accents, which stock AdminJS does not ask for.
const SAME_INDEX = `CREATE INDEX stock_search ON "Invoice" USING gin (number gin_trgm_ops, "memberName" gin_trgm_ops)`

/** The invoice list beside stock AdminJS on the same table. Both must give the same rows. */
export async function pages(bench: Bench): Promise<Figure[]> {
  const last = Math.ceil((bench.members * INVOICES_EACH) / 50)
  const searches = [
    search('a number', 'number', '004321'),
    search('a name', 'memberName', 'olfinken'),
  ]
  const all: Page[] = [
    { work: 'First page of 50 invoices', query: '', timesAsFast: 4 },
    { work: 'Last page', query: `page=${last}`, timesAsFast: 8 },
    { work: 'Middle page', query: `page=${Math.ceil(last / 2)}` },
    ...searches,
  ]
  const figures: Figure[] = []
  await withDuebook(bench, async (own) => {
    await warmUp(own)
    await withStock(bench, async (stock) => {
      await warmUp(stock)
      const compare = async (chosen: Page[], baselineName: string, target?: number) => {
        for (const { work, query, stockQuery = query, timesAsFast } of chosen) {
          const asks = [() => page(own, query), () => page(stock, stockQuery)] as const
          assert.deepEqual(await asks[0](), await asks[1](), work)
          const [ours, baseline] = await inTurns(...asks)
          figures.push({
            work,
            unit: 'ms',
            ours,
            baseline,
            baselineName,
            timesAsFast: target ?? timesAsFast,
          })
        }
      }
      await compare(all, 'stock AdminJS')
      await bench.rows(SAME_INDEX)
      await compare(searches, 'stock AdminJS on such an index', 1)
      await bench.rows('DROP INDEX stock_search')
    })
  })
  return figures
}

function search(what: string, field: string, text: string): Page {
  const [query, stockQuery] = [`q=${text}`, `filters.${field}=${text}`]
  return { work: `Search for part of ${what}`, query, stockQuery, timesAsFast: 10 }
}

function page(site: Site, query: string) {
  return listed(site, 'Invoice', `${NEWEST_FIRST}&${query}`)
}

/** The median of each. They take turns, since a shared machine's speed drifts. */
async function inTurns(...works: (() => Promise<unknown>)[]) {
  const times = works.map((): number[] => [])
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [at, work] of works.entries()) times[at]!.push(await typical(work, TURN_MS))
  }
  return times.map((each) => percentile(each, 50)) as [number, number]
}
