import { expect, test } from 'vitest'
import { answerJobsPage } from '../../../admin/pages/jobs-page.js'
import { eventually, heldWork, useRunners } from '../../jobs/scheduler/runners.js'

const { app } = useRunners()

function page(jobs = [{}]) {
  const { runner, context } = app(jobs)
  const as = (role) => ({
    runner,
    context: { ...context, staff: role && { id: 1, email: `${role}@example.org`, role } },
  })
  return {
    get: (role, query = {}) => answerJobsPage({ ...as(role), method: 'get', query }),
    post: (role, body) => answerJobsPage({ ...as(role), method: 'post', body }),
  }
}

test('"Run now" answers a slow job at once, and the run can be followed and cancelled', async () => {
  const { get, post } = page([{ run: heldWork().run }])
  const { run, notice } = await post('editor', { command: 'run', job: 'ship' })
  expect(notice).toEqual({ type: 'info', message: 'Ship has started.' })
  expect(await get('viewer', { run: run.id })).toMatchObject({
    run: { status: 'running', startedBy: 'editor@example.org' },
  })
  await post('editor', { command: 'cancel', run: run.id })
  await eventually(() => get('viewer')).toMatchObject({ runs: [{ status: 'cancelled' }] })
})

test('runs are listed newest first, by job and by page', async () => {
  const { get, post } = page([{}, { name: 'audit' }])
  for (const job of ['audit', ...Array(21).fill('ship')])
    await post('editor', { command: 'run', job })
  expect(await get('viewer', { page: '2' })).toMatchObject({
    runsTotal: 22,
    runs: [{ id: '2' }, { id: '1' }],
  })
  expect(await get('viewer', { job: 'audit' })).toMatchObject({ runsTotal: 1, schedulerIsOn: true })
})

test('a viewer only looks, and only an admin pauses', async () => {
  const { get, post } = page()
  const forbidden = { kind: 'forbidden' }
  await expect(get(undefined)).rejects.toMatchObject(forbidden)
  await expect(post('viewer', { command: 'run', job: 'ship' })).rejects.toMatchObject(forbidden)
  await expect(post('viewer', { command: 'cancel', run: 1 })).rejects.toMatchObject(forbidden)
  await expect(post('editor', { command: 'pause', job: 'ship' })).rejects.toMatchObject(forbidden)
  await post('admin', { command: 'pause', job: 'ship' })
  expect(await get('viewer')).toMatchObject({ jobs: [{ isPaused: true }], runs: [] })
})

test('the rights for a model hold for its job and its errors', async () => {
  const run = async ({ problem }) => problem('Parcel 1 is lost.', { model: 'Parcel', id: '1' })
  const { runner, context } = app([{ run }])
  const declaration = { actions: { shipNow: { job: 'ship', role: 'admin' } } }
  const models = new Map([['Parcel', { ...context.catalog.models.get('Parcel'), declaration }]])
  const ask = (Parcel, request) => {
    const staff = { id: 1, email: 'editor@example.org', role: 'editor', overrides: { Parcel } }
    const catalog = { ...context.catalog, models }
    return answerJobsPage({
      runner,
      context: { ...context, catalog, staff },
      method: 'get',
      ...request,
    })
  }
  const start = { method: 'post', body: { command: 'run', job: 'ship' } }
  await expect(ask('editor', start)).rejects.toThrow(
    'Your role for parcels does not allow this job.',
  )
  await expect(ask('none', { query: { preview: 'ship' } })).rejects.toMatchObject({
    kind: 'forbidden',
  })
  await ask('admin', start)
  await eventually(async () => JSON.stringify(await ask('viewer', {}))).toContain('is lost')
  expect(
    JSON.stringify([await ask('none', {}), await ask('none', { query: { run: 1 } })]),
  ).not.toContain('is lost')
})

test('bad input is refused', async () => {
  const { get, post } = page()
  const refusal = { name: 'Refusal' }
  for (const query of [
    { page: '0' },
    { page: '1e9' },
    { run: '9'.repeat(30) },
    { run: '7' },
    { job: ['a'] },
    { job: '\0' },
    { preview: 'shop' },
  ]) {
    await expect(get('admin', query)).rejects.toMatchObject(refusal)
  }
  for (const body of [
    null,
    'run',
    { command: 'run' },
    { command: 'pause', job: 'shop' },
    { command: 'cancel', run: '\0' },
  ]) {
    await expect(post('admin', body)).rejects.toMatchObject(refusal)
  }
})
