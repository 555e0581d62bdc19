import { defineModel, flag, sql, type Choice, type Scope, type Sql } from '../../../index.js'
import { membershipActions } from '../actions/membership.js'
import { localToday } from '../books/calendar.js'
import { checkMembership, warnOfBilling } from './membership-form.js'

type Row = Scope<'startsOn' | 'endsOn' | 'firstPaidOn' | 'pausedOn' | 'resumesOn' | 'timeZone'>

export const STATUSES: Choice[] = [
  { value: 'active', label: 'Active', tone: 'good' },
  { value: 'trial', label: 'On trial', tone: 'good' },
  { value: 'paused', label: 'Paused', tone: 'warning' },
  { value: 'upcoming', label: 'Upcoming', tone: 'neutral' },
  { value: 'ended', label: 'Ended', tone: 'neutral' },
]

export const membership = defineModel('Membership', {
  title: ['user', 'plan'],
  list: ['user', 'plan', 'status', 'startsOn', 'endsOn', 'nextInvoiceOn'],
  search: ['user.username', 'user.fullName', 'user.email', 'plan.name'],
  fields: {
    user: { label: 'Member' },
    startsOn: { suggestsToday: true },
    endsOn: {
      label: 'Last day',
      widget: 'lastDay',
      help: 'The last day covered. Leave it empty to renew until cancelled.',
    },
    nextBillingOn: {
      label: 'Billed until',
      widget: 'lastDay',
      help: 'Only for a member who has already paid elsewhere: the last day that this covered.',
    },
    timeZone: { widget: 'timeZone' },
    firstPaidOn: { label: 'Charged from', editable: 'never' },
    pausedOn: { editable: 'never' },
    resumesOn: { editable: 'never' },
    chargedUntil: { editable: 'never', hidden: true },
    joiningFeeOn: { editable: 'never', hidden: true },
    anchorOn: { editable: 'never', hidden: true },
    changeableFrom: { editable: 'never', hidden: true },
  },
  computed: {
    isCurrent: flag((scope) => sql`${statusOf(scope)} IN ('trial', 'active')`, {
      label: 'Current',
      help: 'It has begun, has not ended and is not paused.',
    }),
    status: {
      type: 'enum',
      choices: STATUSES,
      sql: statusOf,
    },
    nextInvoiceOn: {
      type: 'date',
      help: 'Empty if the membership ends or is paused before then.',
      sql: ({ row }) =>
        sql`billing_next_day(${row.nextBillingOn}, ${row.endsOn}, ${row.pausedOn}, ${row.resumesOn})`,
    },
    endsInDays: {
      type: 'integer',
      label: 'Ends in (days)',
      help: 'Empty once it has ended. Filter from and to N for exactly N days, or only to N for within N days.',
      sql: (scope) =>
        sql`CASE WHEN ${scope.row.endsOn} >= ${today(scope)} THEN ${scope.row.endsOn} - ${today(scope)} END`,
    },
    hasPause: flag(
      (scope) =>
        sql`${scope.row.pausedOn} IS NOT NULL AND (${scope.row.resumesOn} <= ${today(scope)}) IS NOT TRUE`,
      { label: 'Pause planned or running' },
    ),
  },
  header: {
    status: ['status'],
    actions: ['changePlan', 'pause', 'resume', 'leave'],
  },
  fieldsets: [
    {
      fields: ['user', 'plan', 'startsOn', 'endsOn', 'nextInvoiceOn'],
      related: ['invoices', 'discounts'],
    },
    {
      tab: 'Billing',
      fields: ['nextBillingOn', 'billingDay', 'timeZone', 'firstPaidOn', 'pausedOn', 'resumesOn'],
    },
  ],
  actions: membershipActions,
  warn: warnOfBilling,
  beforeSave: checkMembership,
})

export function statusOf(scope: Row): Sql {
  const { row } = scope
  const day = today(scope)
  return sql`CASE
    WHEN ${row.endsOn} <= ${day} THEN 'ended'
    WHEN ${day} < ${row.startsOn} THEN 'upcoming'
    WHEN ${row.pausedOn} <= ${day} AND (${row.resumesOn} <= ${day}) IS NOT TRUE THEN 'paused'
    WHEN ${day} < ${row.firstPaidOn} THEN 'trial'
    ELSE 'active' END`
}

/** Most memberships are in the organisation's zone, whose date the subquery works out once. */
function today(scope: Row): Sql {
  return sql`(CASE WHEN ${scope.row.timeZone} IS NULL THEN (SELECT ${scope.today})
    ELSE ${localToday(scope, scope.row.timeZone)} END)`
}
