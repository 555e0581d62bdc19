import { beforeEach, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { titlesWhere, whileUncommitted } from './areas.js'

const t = useDatabase({
  settings: { timeZone: 'Europe/Berlin' },
  setup: `INSERT INTO "User" (username, email) VALUES ('ann', 'ann@example.org');
    INSERT INTO "Project" ("profileId", name) VALUES (1, 'P');
    INSERT INTO "Task" ("projectId", name, "durationMinutes", "notBeforeOn")
    VALUES (1, 'A', 60, '2026-05-10'), (1, 'B', 60, NULL), (1, 'C', 1, NULL), (1, 'D', NULL, NULL), (1, 'E', 0, NULL)`,
  emptyBeforeEach: true,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn('editor')))

const plan = (values: string) =>
  `INSERT INTO "TaskPlan" ("taskId", "plannedOn", minutes) VALUES ${values}`

test('a planned day neither precedes the not-before date nor repeats, whoever writes it', async () => {
  await t.rows(plan(`(1, '2026-05-10', 30), (2, '2026-05-01', 30)`))
  await expect(t.rows(plan(`(1, '2026-05-09', 30)`))).rejects.toThrow('before 10 May 2026')
  await expect(t.rows(`UPDATE "TaskPlan" SET "taskId" = 1`)).rejects.toThrow('before 10 May')
  const plans = ['2026-05-09', '2026-05-10'].map((plannedOn) => ({ plannedOn, minutes: 5 }))
  expect((await staff.edit('Task', 1, { plans })).record.errors).toEqual({
    'plans.0.plannedOn': { message: 'This task cannot be planned before 10 May 2026.' },
    'plans.1.plannedOn': { message: 'This task already has a plan for this day.' },
  })
})

test('a task is postponed only together with its plans', async () => {
  await t.rows(plan(`(1, '2026-05-10', 30)`))
  const notBeforeOn = '2026-05-11'
  expect((await staff.edit('Task', 1, { notBeforeOn })).record.errors).toHaveProperty('notBeforeOn')
  const plans = [{ _id: '1', plannedOn: notBeforeOn }]
  expect((await staff.edit('Task', 1, { notBeforeOn, plans })).notice.type).toBe('success')
})

test.each([
  ['the plan', 0],
  ['the postponement', 1],
])('of a plan and a postponement at once, %s comes first and wins', async (_name, first) => {
  const both = [
    plan(`(2, '2026-05-01', 30)`),
    `UPDATE "Task" SET "notBeforeOn" = '2026-05-02' WHERE id = 2`,
  ]
  const second = whileUncommitted(t, both[first], () => t.rows(both[1 - first]))
  await expect(second).rejects.toThrow('planned')
})

test('a task is under-planned while its sum, 0 with no plan, is below its duration', async () => {
  await t.rows(plan(`(1, '2026-05-10', 30), (1, '2026-05-11', 30), (2, '2026-05-10', 59)`))
  expect(await titlesWhere(staff, 'Task', { isUnderPlanned: true })).toEqual(['B', 'C'])
  expect(await titlesWhere(staff, 'Task', { isUnderPlanned: false })).toEqual(['A', 'D', 'E'])
  expect((await staff.show('Task', 3)).params.plannedMinutes).toBe(0)
})

// Berlin's clocks go back on Sunday, 25 October 2026.
test('a chore is due on its local weekdays until done for each time, and weeks start on Monday', async () => {
  const values = { name: 'Kiln', weekdays: ['SUNDAY', 'TUESDAY'], times: ['02:30', '21:00'] }
  const { id } = await staff.create('Chore', values)
  const at = async (asOf: string) => {
    const { params } = (await staff.list('Chore', { asOf })).records[0]
    return [params.isDueToday, params.isDoneThisWeek]
  }
  const doAt = (doneAt: string) => staff.create('ChoreCompletion', { chore: id, doneAt })
  await doAt('2026-10-18T23:59:59+02:00')
  expect(await at('2026-10-24T23:59:59+02:00')).toEqual([false, false])
  expect(await at('2026-10-25T00:00:00+02:00')).toEqual([true, false])
  await doAt('2026-10-25T00:00:00+02:00')
  expect(await at('2026-10-25T23:59:58+01:00')).toEqual([true, true])
  await doAt('2026-10-25T23:59:59+01:00')
  expect(await at('2026-10-25T23:59:59+01:00')).toEqual([false, true])
  expect(await at('2026-10-26T00:00:00+01:00')).toEqual([false, false])
  expect(await at('2026-10-27T00:00:00+01:00')).toEqual([true, false])
})

test('a chore needs a weekday and a time, and a button marks it as done', async () => {
  const values = { name: 'Bins', weekdays: ['MONDAY'], times: ['09:00'] }
  for (const field of ['weekdays', 'times']) {
    const { record } = await staff.post('Chore/actions/new', { ...values, [field]: [] })
    expect(record.errors).toHaveProperty(field)
  }
  const { id } = await staff.create('Chore', values)
  expect((await staff.post(`Chore/records/${id}/markDone`)).record.params.isDoneThisWeek).toBe(true)
})
