import { defineArea, defineModel, flag, sql } from '../../index.js'
import { chore, choreCompletion } from './chores.js'

const task = defineModel('Task', {
  list: ['isUnderPlanned'],
  fields: {
    durationMinutes: { label: 'Duration in minutes' },
    notBeforeOn: { label: 'Not before' },
    plans: { label: 'Planned days' },
  },
  inline: { plans: ['plannedOn', 'minutes'] },
  computed: {
    plannedMinutes: { sum: 'minutes', over: 'plans' },
    isUnderPlanned: flag(
      ({ row }) => sql`${row.durationMinutes} IS NOT NULL AND ${row.durationMinutes} >
        (SELECT coalesce(sum(minutes), 0) FROM "TaskPlan" WHERE "taskId" = ${row.id})`,
      {
        label: 'Under-planned',
        tone: 'warning',
        help: 'Fewer minutes are planned than the task takes.',
      },
    ),
  },
})

const taskPlan = defineModel('TaskPlan', {
  label: 'Planned day',
  title: ['task', 'plannedOn'],
  sort: { by: 'plannedOn' },
  search: ['task'],
  fields: { plannedOn: { label: 'Day' } },
})

export const planning = defineArea({
  name: 'planning',
  models: [task, taskPlan, chore, choreCompletion],
  ownFields: { Task: ['durationMinutes', 'notBeforeOn'] },
})
