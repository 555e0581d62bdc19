import type { DashboardAnswer } from '../../admin/dashboard-protocol.js'
import { timed, typical, type Bench, type Figure } from './harness.js'
import { listed, withDuebook, type Site } from './sites.js'

const LISTS = [
  ['Invoices by status', 'Invoice', 'sortBy=status'],
  ['Invoices by balance', 'Invoice', 'sortBy=balance&direction=desc'],
  ['Invoices by member', 'Invoice', 'sortBy=user'],
  ['Invoices that are overdue', 'Invoice', 'filters.status=overdue'],
  ['Invoices that are paid', 'Invoice', 'filters.status=paid'],
  ['Memberships by “current”', 'Membership', 'sortBy=isCurrent'],
  ['Memberships that are current', 'Membership', 'filters.isCurrent=true'],
  ['Users by balance', 'User', 'sortBy=balance&direction=desc'],
  ['Users who owe nothing', 'User', 'filters.balance~~to=0'],
  ['Users by latest status update', 'User', 'sortBy=latestStatus'],
  ['Users whose latest status says “holiday”', 'User', 'filters.latestStatus=holiday'],
  ['Users whose last sign-in failed', 'User', 'filters.lastSignInFailed=true'],
  ['Users with a survey due', 'User', 'filters.hasSurveyDue=true'],
  ['Profiles by number of projects', 'Profile', 'sortBy=projectCount&direction=desc'],
  ['Profiles with three projects', 'Profile', 'filters.projectCount=3'],
  ['Devices that are active', 'Device', 'filters.isActive=true'],
] as const

/** Computed columns and the dashboard, beside Duebook's own first page of invoices. */
export function computed(bench: Bench): Promise<Figure[]> {
  return withDuebook(bench, async (site) => {
    const baseline = await typical(() => listed(site, 'Invoice'))
    const times = new Map<string, number>()
    for (const [work, model, query] of LISTS) {
      times.set(work, await typical(() => listed(site, model, query)))
    }
    times.set('Dashboard, first visit after a start', await timed(() => dashboard(site)))
    times.set('Dashboard, worked out anew', await typical(() => dashboard(site, '?fresh=true')))
    const target = { unit: 'ms', baseline, baselineName: 'own first page', atMost: 10 } as const
    return [...times].map(([work, ours]) => ({ work, ours, ...target }))
  })
}

async function dashboard(site: Site, query = '') {
  const { panels } = await site.ask<DashboardAnswer>(`pages/dashboard${query}`)
  const failed = panels.find(({ error }) => error)
  if (failed) throw new Error(`The panel ${failed.name} failed: ${failed.error}`)
}
