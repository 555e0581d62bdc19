// A member's page: on which plan they are, until when they have paid, and what they owe.
import { defineModel, sql, type Scope, type Sql } from '../../../index.js'
import { STATUSES, statusOf } from './membership.js'

const OF_MEMBERSHIP = {
  startsOn: sql`m."startsOn"`,
  endsOn: sql`m."endsOn"`,
  firstPaidOn: sql`m."firstPaidOn"`,
  pausedOn: sql`m."pausedOn"`,
  resumesOn: sql`m."resumesOn"`,
  timeZone: sql`m."timeZone"`,
}

export const member = defineModel('User', {
  list: ['currentPlan', 'membershipStatus'],
  computed: {
    membershipStatus: {
      type: 'enum',
      label: 'Status',
      choices: STATUSES,
      sql: (scope) => ofLeading(scope, statusOf({ ...scope, row: OF_MEMBERSHIP })),
    },
    currentPlan: {
      type: 'text',
      help: 'Of each membership that has not ended.',
      sql: (scope) => sql`
        SELECT string_agg(p.name, ', ' ORDER BY m."startsOn", m.id)
        FROM "Membership" m JOIN "Plan" p ON p.id = m."planId"
        WHERE m."userId" = ${scope.row.id} AND NOT ${hasEnded(scope)}`,
    },
    hasPaidUntil: {
      type: 'date',
      help: 'The last day before the first one that is unpaid or not yet billed.',
      sql: (scope) =>
        ofLeading(
          scope,
          sql`nullif(greatest(m."firstPaidOn", least(m."nextBillingOn", m."endsOn",
            (SELECT min("periodStart") FROM "Invoice"
              WHERE "membershipId" = m.id AND (balance > 0 OR "writtenOff" > 0))
          )), m."firstPaidOn") - 1`,
        ),
    },
  },
  header: {
    status: ['membershipStatus'],
    figures: ['currentPlan', 'hasPaidUntil', 'balance'],
    actions: ['recordPayment', 'memberships.changePlan', 'memberships.leave'],
  },
  fieldsets: [
    { related: ['memberships'] },
    { tab: 'Money', related: ['invoices', 'payments', 'balances'] },
  ],
  withNew: { memberships: ['plan', 'startsOn', 'nextBillingOn'] },
})

/** Of several memberships, one that has not ended comes first, and else the last to end. */
function ofLeading(scope: Scope<'id'>, value: Sql): Sql {
  return sql`SELECT ${value} FROM "Membership" m WHERE m."userId" = ${scope.row.id}
    ORDER BY CASE WHEN ${hasEnded(scope)} THEN m."endsOn" END DESC, m."startsOn", m.id LIMIT 1`
}

function hasEnded(scope: Scope<'id'>): Sql {
  return sql`(${statusOf({ ...scope, row: OF_MEMBERSHIP })} = 'ended')`
}
