import { defineModel, flag, sql, startOfDay, type Scope, type Sql } from '../../index.js'

export const chore = defineModel('Chore', {
  list: ['name', 'weekdays', 'times', 'isDueToday', 'isDoneThisWeek'],
  sort: { by: 'name' },
  computed: {
    isDueToday: flag(
      (scope) => sql`to_char(${scope.today}, 'FMDAY') = ANY (${scope.row.weekdays}::text[])
        AND ${timesDoneSince(scope, scope.today)} < (SELECT count(DISTINCT at) FROM unnest(${scope.row.times}) at)`,
      { label: 'Due today', help: 'It falls on today, and has not been done once for each time.' },
    ),
    isDoneThisWeek: flag(
      (scope) =>
        sql`${timesDoneSince(scope, sql`date_trunc('week', ${scope.today}::timestamp)`)} > 0`,
      { label: 'Done this week', help: 'It has been done at least once since Monday.' },
    ),
    lastDoneAt: { max: 'doneAt', over: 'completions' },
  },
  actions: {
    markDone: {
      on: 'record',
      writes: ['ChoreCompletion'],
      label: 'Mark as done',
      async run({ db, id, now }) {
        await db.execute(sql`
          INSERT INTO "ChoreCompletion" ("choreId", "doneAt")
          VALUES (${id}, date_trunc('milliseconds', ${now}))`)
        return 'The chore is marked as done.'
      },
    },
  },
})

export const choreCompletion = defineModel('ChoreCompletion', {
  sidebar: false,
  title: ['chore', 'doneAt'],
  sort: { by: 'doneAt', direction: 'desc' },
  search: ['chore'],
})

function timesDoneSince(scope: Scope<'id'>, day: Sql): Sql {
  return sql`(SELECT count(*) FROM "ChoreCompletion" WHERE "choreId" = ${scope.row.id}
    AND "doneAt" >= ${startOfDay(scope, day)} AND "doneAt" < ${startOfDay(scope, sql`${scope.today} + 1`)})`
}
