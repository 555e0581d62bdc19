// A member's page: on which plan they are, until when they have paid, and what they owe.
import { defineModel, sql, type Clock, type Scope, type Sql } from '../../../index.js'
import { STATUSES, statusOf } from './membership.js'

type Member = Scope<'id'>

const OF_MEMBERSHIP = {
  startsOn: sql`m."startsOn"`,
  endsOn: sql`m."endsOn"`,
  firstPaidOn: sql`m."firstPaidOn"`,
  pausedOn: sql`m."pausedOn"`,
  resumesOn: sql`m."resumesOn"`,
  timeZone: sql`m."timeZone"`,
}

const PAID_UNTIL = sql`nullif(greatest(m."firstPaidOn", least(m."nextBillingOn", m."endsOn",
  (SELECT min("periodStart") FROM "Invoice" WHERE "membershipId" = m.id AND (balance > 0 OR "writtenOff" > 0))
)), m."firstPaidOn") - 1`

export const member = defineModel('User', {
  list: ['currentPlan', 'membershipStatus'],
  computed: {
    membershipStatus: {
      type: 'enum',
      label: 'Status',
      choices: STATUSES,
      sql: status,
      inBulk: {
        over: 'memberships',
        isGrouped: true,
        // These words compare several times as fast without ICU.
        sql: (clock) =>
          ofEachMember(
            clock,
            status,
            sql`SELECT m."userId", ${ownStatus(clock)} COLLATE "C" FROM alone m`,
          ),
      },
    },
    currentPlan: {
      type: 'text',
      help: 'Of each membership that has not ended.',
      sql: currentPlans,
      inBulk: {
        isGrouped: true,
        hasNoStrays: true,
        sql: (clock) =>
          ofEachMember(
            clock,
            currentPlans,
            sql`SELECT m."userId", p.name::text
            FROM alone m JOIN "Plan" p ON p.id = m."planId" WHERE NOT ${hasEnded(clock)}`,
          ),
      },
    },
    hasPaidUntil: {
      type: 'date',
      help: 'The last day before the first one that is unpaid or not yet billed.',
      sql: paidUntil,
      inBulk: {
        isGrouped: true,
        hasNoStrays: true,
        sql: (clock) =>
          ofEachMember(clock, paidUntil, sql`SELECT m."userId", ${PAID_UNTIL} FROM alone m`),
      },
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
function ofLeading(scope: Member, value: Sql): Sql {
  return sql`SELECT ${value} FROM "Membership" m WHERE m."userId" = ${scope.row.id}
    ORDER BY CASE WHEN ${hasEnded(scope)} THEN m."endsOn" END DESC, m."startsOn", m.id LIMIT 1`
}

function status(scope: Member): Sql {
  return ofLeading(scope, ownStatus(scope))
}

function paidUntil(scope: Member): Sql {
  return ofLeading(scope, PAID_UNTIL)
}

function currentPlans(scope: Member): Sql {
  return sql`
    SELECT string_agg(p.name, ', ' ORDER BY m."startsOn", m.id)
    FROM "Membership" m JOIN "Plan" p ON p.id = m."planId"
    WHERE m."userId" = ${scope.row.id} AND NOT ${hasEnded(scope)}`
}

/** Most members have one membership, and `ofAlone` gives their values in one pass over those. */
function ofEachMember(clock: Clock, valueOf: (scope: Member) => Sql, ofAlone: Sql): Sql {
  return sql`
    WITH several AS (SELECT "userId" AS id FROM "Membership" GROUP BY 1 HAVING count(*) > 1),
      alone AS (SELECT * FROM "Membership" WHERE NOT EXISTS (SELECT FROM several WHERE id = "userId"))
    ${ofAlone}
    UNION ALL SELECT * FROM (
      SELECT id, (${valueOf({ ...clock, row: { id: sql`several.id` } })}) AS value FROM several
    ) each WHERE value IS NOT NULL`
}

function ownStatus(clock: Clock): Sql {
  return statusOf({ ...clock, row: OF_MEMBERSHIP })
}

function hasEnded(clock: Clock): Sql {
  return sql`(${ownStatus(clock)} = 'ended')`
}
