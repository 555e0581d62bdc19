import type { DashboardAnswer } from '../../admin/dashboard-protocol.js'
import type { Field, Model } from '../../src/schema/model.js'
import { percentile, timed, typical, type Bench, type Figure } from './harness.js'
import { listed, withDuebook, type Site } from './sites.js'

const LISTS = [
  ['Invoices by member', 'Invoice', 'sortBy=user'],
  ['Invoices that are overdue', 'Invoice', 'filters.status=overdue'],
  ['Memberships that are current', 'Membership', 'filters.isCurrent=true'],
  ['Users by balance', 'User', 'sortBy=balance&direction=desc'],
  ['Users who owe nothing', 'User', 'filters.balance~~to=0'],
  ['Devices that are active', 'Device', 'filters.isActive=true'],
] as const

// Each type has a value that some rows of the data match, and most have one that few or none do.
const VALUES: Record<string, string[]> = {
  boolean: ['true', 'false'],
  integer: ['0', '3'],
  decimal: ['0', '3'],
  text: ['holiday', 'member'],
  date: ['2024-10-03', '2024-11-05'],
  instant: ['2024-10-03'],
}

/** Computed columns and the dashboard, beside Duebook's own first page of invoices. */
export function computed(bench: Bench): Promise<Figure[]> {
  return withDuebook(bench, async (site) => {
    const times = new Map<string, number>()
    for (const [work, model, query] of LISTS) {
      times.set(work, await typical(() => listed(site, model, query)))
    }
    times.set('Dashboard, first visit after a start', await timed(() => dashboard(site)))
    times.set('Dashboard, worked out anew', await typical(() => dashboard(site, '?fresh=true')))
    for (const model of bench.context.catalog.models.values()) {
      const queries = [...model.fields.values()].flatMap(queriesOn)
      if (queries.length === 0 || !(await isLargeList(bench, model))) continue
      const { query, ms } = await slowest(site, model, queries)
      times.set(`${model.pluralLabel}, slowest of ${queries.length}: ${query}`, ms)
    }
    // Last, when the server is at its quickest.
    const baseline = await typical(() => listed(site, 'Invoice'))
    const target = { unit: 'ms', baseline, baselineName: 'own first page', atMost: 10 } as const
    return [...times].map(([work, ours]) => ({ work, ours, ...target }))
  })
}

async function dashboard(site: Site, query = '') {
  const { panels } = await site.ask<DashboardAnswer>(`pages/dashboard${query}`)
  const failed = panels.find(({ error }) => error)
  if (failed) throw new Error(`The panel ${failed.name} failed: ${failed.error}`)
}

function queriesOn({ kind, name, type, choices }: Field) {
  if (kind !== 'computed') return []
  const values = choices?.map(({ value }) => value) ?? VALUES[type] ?? []
  return [
    ...['asc', 'desc'].map((direction) => `sortBy=${name}&direction=${direction}`),
    ...values.map((value) => `filters.${name}=${value}`),
  ]
}

async function isLargeList(bench: Bench, { table, declaration }: Model) {
  const beyond = await bench.rows(`SELECT FROM ${table.text} OFFSET ${bench.members / 2} LIMIT 1`)
  return declaration.sidebar !== false && beyond.length > 0
}

async function slowest(site: Site, { name }: Model, queries: string[]) {
  const medians = []
  for (const query of queries) {
    const ask = () => site.ask(`resources/${name}/actions/list?perPage=50&${query}`)
    const times = []
    await ask()
    while (times.length < 5) times.push(await timed(ask))
    medians.push({ query, ms: percentile(times, 50) })
  }
  return medians.sort((a, b) => b.ms - a.ms)[0]!
}
