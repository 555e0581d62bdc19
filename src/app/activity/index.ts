import { defineArea, defineModel, flag, sql, startOfDay } from '../../index.js'
import type { Clock, Sql } from '../../index.js'
import { activationReminder } from './reminders.js'

const user = defineModel('User', {
  latest: { latestStatus: { over: 'statusUpdates', field: 'text', label: 'Latest status update' } },
  computed: {
    isInactive: flag(
      ({ row, now }) => sql`(${row.lastSeenAt} > ${now} - interval '24 hours') IS NOT TRUE`,
      {
        label: 'Away from the member site',
        tone: 'neutral',
        help: 'Not seen there for a day, or never.',
      },
    ),
    lastSignInFailed: flag(
      ({ row }) => sql`EXISTS (
        SELECT FROM "SignIn" s WHERE s."userId" = ${row.id} AND NOT s.succeeded AND NOT EXISTS (
          SELECT FROM "SignIn" later
          WHERE later."userId" = s."userId" AND (later."attemptedAt", later.id) > (s."attemptedAt", s.id)))`,
      { label: 'Last sign-in failed', tone: 'bad' },
    ),
    isRegular: flag(
      (scope) =>
        sql`EXISTS (SELECT FROM (${regulars(scope)}) regular WHERE "userId" = ${scope.row.id})`,
      { label: 'Signed in on 3+ of the last 7 days', help: 'Today is one of the seven.' },
    ),
    busiestOn: {
      type: 'date',
      label: 'Most tasks completed on',
      help: 'Of several such days, the latest.',
      sql: (scope) =>
        sql`SELECT day FROM (${busiestDays(scope)}) busiest WHERE "userId" = ${scope.row.id}`,
      inBulk: { isGrouped: true, hasNoStrays: true, sql: busiestDays },
    },
  },
  fields: { signIns: { label: 'Sign-ins' } },
})

const signIn = defineModel('SignIn', {
  label: 'Sign-in',
  title: ['user', 'attemptedAt'],
  sort: { by: 'attemptedAt', direction: 'desc' },
  search: ['user'],
  allow: { edit: false },
  fields: { user: { label: 'Member' } },
})

const statusUpdate = defineModel('StatusUpdate', {
  list: ['text', 'user', 'postedAt'],
  sort: { by: 'postedAt', direction: 'desc' },
  search: ['text', 'user'],
  fields: { user: { label: 'Member' } },
})

const signUpWeek = defineModel('SignUpWeek', {
  label: 'Week',
  pluralLabel: 'New members by week',
  title: 'startsOn',
  sort: { by: 'startsOn', direction: 'desc' },
  search: [],
  fields: { startsOn: { label: 'Week from' } },
  computed: {
    newUsers: {
      label: 'New members',
      type: 'integer',
      sql: (scope) => sql`
        SELECT count(*) FROM "User" WHERE "createdAt" >= ${startOfDay(scope, scope.row.startsOn)}
          AND "createdAt" < ${startOfDay(scope, sql`${scope.row.startsOn} + 7`)}`,
    },
  },
})

export const activity = defineArea({
  name: 'activity',
  models: [user, signIn, statusUpdate, signUpWeek],
  mails: [activationReminder],
})

function regulars(clock: Clock): Sql {
  return sql`SELECT "userId" FROM "SignIn"
    WHERE succeeded AND "attemptedAt" BETWEEN ${startOfDay(clock, sql`${clock.today} - 6`)} AND ${clock.now}
    GROUP BY "userId" HAVING count(DISTINCT ("attemptedAt" AT TIME ZONE ${clock.timeZone}::text)::date) >= 3`
}

function busiestDays({ timeZone }: Clock): Sql {
  return sql`SELECT DISTINCT ON ("userId") "userId", ("completedAt" AT TIME ZONE ${timeZone}::text)::date AS day
    FROM "TaskCompletion" GROUP BY 1, 2 ORDER BY 1, count(*) DESC, 2 DESC`
}
