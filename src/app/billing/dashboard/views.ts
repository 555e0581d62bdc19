import { defineModel } from '../../../index.js'

const OPEN = ['unpaid', 'overdue']

export const views = [
  defineModel('Invoice', {
    views: { unpaid: { filters: { status: OPEN } }, overdue: { filters: { status: 'overdue' } } },
  }),
  defineModel('Membership', {
    views: {
      current: { filters: { isCurrent: 'true' } },
      leaving: { filters: { 'endsOn~~from': 'today+1' } },
    },
  }),
  defineModel('User', {
    views: {
      unpaid: { filters: { 'invoices.status': OPEN } },
      overdue: { filters: { 'invoices.status': 'overdue' } },
      leaving: { filters: { 'memberships.endsOn~~from': 'today+1' } },
    },
  }),
]
