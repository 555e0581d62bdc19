import type { Panel } from '../../../index.js'
import { invoicedAndCollected } from './by-month.js'
import { endingMemberships } from './ending.js'
import { firstSteps } from './first-steps.js'
import { billingForecast } from './forecast.js'
import { overdue } from './overdue.js'
import { recurringRevenue } from './recurring.js'
import { unpaid } from './unpaid.js'

export const panels: Panel[] = [
  firstSteps,
  unpaid,
  overdue,
  billingForecast,
  invoicedAndCollected,
  recurringRevenue,
  endingMemberships,
]
