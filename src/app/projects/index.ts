import { defineArea, defineModel, flag, sql, updateRecord } from '../../index.js'

const project = defineModel('Project', {
  list: ['name', 'profile', 'color', 'taskCount'],
  search: ['name', 'profile'],
  fields: { color: { label: 'Colour', widget: 'color' } },
  computed: { taskCount: { count: 'tasks', label: 'Number of tasks' } },
})

const task = defineModel('Task', {
  list: ['name', 'project', 'priority', 'dueOn', 'tags', 'status'],
  search: ['name', 'project'],
  editInList: ['priority', 'dueOn', 'tags'],
  calendar: { from: 'dueOn' },
  board: { by: 'status', moves: { open: 'reopen', done: 'complete' } },
  fields: {
    priority: { help: 'The higher, the more urgent.' },
    wasCompleted: { hidden: true },
    parent: {
      label: 'Part of',
      narrow: ({ row, id }) => (id === undefined ? undefined : sql`${row.id}::text <> ${id}`),
    },
    tags: {
      narrow: ({ row, values: { project } }) =>
        project
          ? sql`${row.profileId} = (SELECT "profileId" FROM "Project" WHERE id = ${project})`
          : undefined,
    },
  },
  computed: {
    isDone: flag(({ row }) => sql`${row.completedAt} IS NOT NULL`, { label: 'Done' }),
    status: {
      type: 'text',
      choices: [
        { value: 'overdue', label: 'Overdue', tone: 'bad' },
        { value: 'open', label: 'To do' },
        { value: 'done', label: 'Done', tone: 'good' },
      ],
      sql: ({ row, today }) => sql`CASE WHEN ${row.completedAt} IS NOT NULL THEN 'done'
        WHEN ${row.dueOn} < ${today} THEN 'overdue' ELSE 'open' END`,
    },
  },
  actions: {
    complete: {
      on: 'record',
      when: (record) => !record.isDone,
      async run({ db, id, now }) {
        const stamped = await db.execute(sql`
          UPDATE "Task" SET "completedAt" = ${now} WHERE id = ${id} AND "completedAt" IS NULL`)
        return stamped ? 'The task is complete.' : 'The task was already complete.'
      },
    },
    reopen: {
      on: 'record',
      when: (record) => record.isDone === true,
      async run(context) {
        await updateRecord(context, 'Task', context.id, { completedAt: null })
        return 'The task is open again.'
      },
    },
  },
})

const tag = defineModel('Tag', {
  list: ['name', 'profile'],
  fields: { tasks: { editable: 'never' } },
})

const profile = defineModel('Profile', {
  list: ['projectCount', 'tagCount'],
  computed: {
    projectCount: { count: 'projects', label: 'Number of projects' },
    tagCount: { count: 'tags', label: 'Number of tags' },
  },
  inline: { projects: ['name', 'color'], tags: ['name'] },
})

export const projects = defineArea({ name: 'projects', models: [project, task, tag, profile] })
