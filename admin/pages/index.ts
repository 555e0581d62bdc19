import type { Request } from 'express'
import { Refusal } from '../../src/base/refusal.js'
import { noteForLog } from '../../src/http/request-log.js'
import { queryOf, valuesOf } from '../requests/query.js'
import { answerAccountPage } from './account-page.js'
import { answerBackupPage } from './backup-page.js'
import { answerDashboardPage } from './dashboard-page.js'
import { answerHistoryPage } from './history-page.js'
import { answerJobsPage } from './jobs-page.js'
import { answerOutboxPage } from './outbox-page.js'
import type { PageCall } from './page-request.js'
import { answerReportsPage } from './reports-page.js'
import { answerSearchPage } from './search-page.js'
import { answerSettingsPage } from './settings-page.js'
import { answerStaffPage } from './staff-page.js'
import { answerSuggestionsPage } from './suggestions-page.js'

/** What `api/pages/NAME` answers. Each page checks the role for itself. */
export const PAGES = new Map<string, (call: PageCall) => Promise<object>>([
  ['dashboard', answerDashboardPage],
  ['history', answerHistoryPage],
  ['search', answerSearchPage],
  ['jobs', answerJobsPage],
  ['backup', answerBackupPage],
  ['outbox', answerOutboxPage],
  ['period-reports', answerReportsPage],
  ['staff', answerStaffPage],
  ['settings', answerSettingsPage],
  ['suggestions', answerSuggestionsPage],
  ['account', answerAccountPage],
])

export function answerPage(
  name: string,
  call: Omit<PageCall, 'method' | 'query' | 'body'>,
): Promise<object> {
  const page = PAGES.get(name)
  if (!page) throw new Refusal(`There is no page named "${name}".`, { kind: 'missing' })
  noteForLog(call.request, { page: name })
  const { method, url, body } = call.request as Request<unknown, unknown, unknown>
  return page({
    ...call,
    method: method === 'POST' ? 'post' : 'get',
    query: valuesOf(queryOf(url)),
    body,
  })
}
