// Walks all that is registered. PostgreSQL's plans tell which tables the statements of each touch,
// so a new action, panel or job is covered without being named here.
import pg from 'pg'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { actionsOf } from '../../../admin/actions/index.js'
import { mayRun } from '../../../admin/answers/job-rights.js'
import { adminState } from '../../../admin/shell/state.js'
import { loadSampleData } from '../../../src/app/sample-data.js'
import { clockAt } from '../../../src/database/clock.js'
import { defineModel, Refusal, sql } from '../../../src/index.js'
import { selectRecords } from '../../../src/reading/read.js'
import { useAdmin } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'

const t = useDatabase()
const admin = useAdmin(t)
let staff

beforeAll(async () => {
  await t.db.transaction((db) => loadSampleData({ ...t.context, db }))
  // So that letters wait to be printed.
  await t.rows(`UPDATE "User" SET email = NULL WHERE id = (
    SELECT "userId" FROM "Invoice" WHERE balance > 0 AND id > 3 ORDER BY "dueOn" LIMIT 1)`)
  const { email } = await admin.signIn('editor')
  ;[staff] = await t.rows('SELECT id, email, role, overrides FROM duebook.staff WHERE email = $1', [
    email,
  ])
  const editor = await admin.signIn('editor')
  await editor.post('User/records/1/recordPayment', { amount: '9999' })
  await editor.post('User/records/2/block')
})

const plans = new Map<string, object>()

async function rolledBack(work) {
  const done = new Error('Done')
  await t.db
    .transaction(async (db) => {
      await work({ ...t.context, db })
      throw done
    })
    .catch((error) => (error === done ? undefined : Promise.reject(error)))
}

/** The role that the statements of `work` call for, by model. What it writes is taken back. */
async function touchedBy(work): Promise<Map<string, string>> {
  const spy = vi.spyOn(pg.Client.prototype, 'query')
  let calls
  try {
    await rolledBack(work)
  } finally {
    calls = spy.mock.calls
    spy.mockRestore()
  }
  const touched = new Map()
  const models = [...t.context.catalog.models.values()]
  const visit = (node) => {
    const model = models.find(
      ({ tableName }) => node.Schema === 'public' && tableName === node['Relation Name'],
    )
    // A stored total follows any write, whoever makes it.
    if (model?.declaration.rollups && /^_\d/.test(node.Alias)) return
    if (model && node['Node Type'] === 'ModifyTable') touched.set(model.name, 'editor')
    // The engine reads related records for their titles, and withholds those that are hidden.
    else if (model && !touched.has(model.name) && !/^_[1-9]/.test(node.Alias))
      touched.set(model.name, 'viewer')
    node.Plans?.forEach(visit)
  }
  await rolledBack(async ({ db: { client } }) => {
    for (const [query, given] of calls) {
      const [text, list] = typeof query === 'string' ? [query, given] : [query.text, query.values]
      const values = Array.isArray(list) ? list : undefined
      if (/^DROP TABLE pg_temp/.test(text)) await client.query(text)
      if (!/^\s*(SELECT|INSERT|UPDATE|DELETE|WITH|CREATE TEMP)\b/i.test(text)) continue
      if (!plans.has(text)) {
        const { rows } = await client.query(`EXPLAIN (VERBOSE, FORMAT JSON) ${text}`, values)
        plans.set(text, rows[0]['QUERY PLAN'][0].Plan)
      }
      // The statements that follow read it.
      if (/^\s*CREATE TEMP/.test(text)) await client.query(`${text} WITH NO DATA`, values)
      visit(plans.get(text))
    }
  })
  return touched
}

const justBelow = (model: string, role: string) => ({
  ...staff,
  overrides: { [model]: role === 'editor' ? 'viewer' : 'none' },
})

function inputFor(inputs = [], id: string) {
  const samples = { decimal: '1', integer: 1, reference: id, boolean: true, date: '2030-01-01' }
  const named = { currency: 'EUR', lines: '[{ "description": "Camp", "price": 5 }]' }
  const required = inputs.filter(
    ({ name, required }) => required || ['currency', 'user'].includes(name),
  )
  return Object.fromEntries(
    required.map(({ name, type, choices }) => [
      name,
      choices?.[0].value ?? named[name] ?? samples[type] ?? 'Text',
    ]),
  )
}

function runOf(name: string, scope?: object) {
  const { definition } = admin.runner.jobs.find((job) => job.name === name)!
  const quiet = { count() {}, progress() {}, problem() {}, signal: new AbortController().signal }
  // A month on, the jobs have work to do.
  const later = clockAt('UTC', new Date(Date.now() + 35 * 86_400_000).toISOString())
  return async (given) => {
    const context = { ...given, ...later }
    await definition.preview?.({ ...context, staff: undefined, scope })
    await definition.run({ ...context, ...quiet, staff: undefined, scope })
  }
}

/** Each way to call an action, with jobs run in the caller's transaction. */
async function* callsOf(model, action, isPost: boolean) {
  const [place] = action.places
  const found =
    place === 'resource'
      ? [undefined]
      : await selectRecords(t.context, model, { where: () => sql`TRUE` })
  const records = found.filter(
    (record) => !record || action.appliesTo?.(record.values, staff) !== false,
  )
  for (const record of records.slice(0, 20)) {
    for (const id of ['1', '2', '3']) {
      const input = inputFor(action.view.inputs, id)
      yield (context, who) => {
        const start = async (name, { scope }) => {
          await runOf(name, scope)(context)
          return { finished: { status: 'succeeded', label: name, errors: [], counts: {} } }
        }
        return action.handle({
          ...{ context: { ...context, staff: who }, model, isPost, place, input },
          runner: { start, preview: start },
          query: new URLSearchParams(input),
          records: record ? [record] : [],
          response: new Proxy(
            {},
            { get: (_, key, self) => (key === 'then' ? undefined : () => self) },
          ),
        })
      }
    }
  }
}

test(
  'every action, preview and job button needs the right to each model that it touches',
  { timeout: 180_000 },
  async () => {
    const faults = []
    let walked = 0
    for (const model of t.context.catalog.models.values()) {
      for (const action of actionsOf(model).filter(({ view }) => view)) {
        for (const isPost of action.view.hasPreview ? [true, false] : [true]) {
          const title = `${model.name}.${action.name}${isPost ? '' : ' (preview)'}`
          let call, touched
          for await (call of callsOf(model, action, isPost)) {
            touched = await touchedBy((context) =>
              call(context, { ...staff, role: 'admin' }),
            ).catch((error) => {
              if (!(error instanceof Refusal)) throw error
            })
            if (touched) break
          }
          if (!touched) faults.push(`${title} runs on no sample record`)
          walked++
          for (const [other, role] of touched ?? []) {
            if (other === model.name) continue
            const still = await touchedBy((context) => call(context, justBelow(other, role))).catch(
              (error) => {
                if (error.kind !== 'forbidden') throw error
              },
            )
            if (still?.get(other) === role) faults.push(`${title} needs no ${role} of ${other}`)
          }
        }
      }
    }
    expect(walked).toBeGreaterThan(30)
    expect(faults).toEqual([])
  },
)

test('so does every job on the Jobs page, and every panel', async () => {
  const faults = []
  for (const { name } of admin.runner.jobs) {
    for (const [model, role] of await touchedBy(runOf(name))) {
      if (mayRun({ ...t.context, staff: justBelow(model, role) }, name))
        faults.push(`The job ${name} needs no ${role} of ${model}`)
    }
  }
  for (const panel of t.context.catalog.panels) {
    for (const [model] of await touchedBy(panel.load)) {
      if (!panel.models.includes(model))
        faults.push(`The panel ${panel.name} does not list ${model}`)
    }
  }
  expect(faults).toEqual([])
})

test('an editor with no access to payments gets no button, no preview and no payment', async () => {
  const overrides = { Invoice: 'none', Payment: 'none' } as const
  const editor = await admin.signIn('editor', overrides)
  const input = { amount: '5' }
  const before = await t.rows('SELECT count(*) FROM "Payment"')
  const answers = [
    await editor.get('User/records/1/recordPayment', input),
    await editor.post('User/records/1/recordPayment', input),
    await editor.post('User/bulk/recordPayment?recordIds=1', input),
    await editor.get('Membership/actions/runBillingNow'),
    await editor.post('Membership/actions/runBillingNow'),
  ]
  expect(answers.map(({ status }) => status)).toEqual(Array(5).fill(403))
  expect(await t.rows('SELECT count(*) FROM "Payment"')).toEqual(before)
  const { models } = adminState({ ...t.context, staff: { ...staff, overrides } }, '/admin')
  const buttons = [
    ...models.flatMap(({ actions }) => actions),
    ...(await editor.show('User', 1)).recordActions,
  ]
  expect(buttons.map(({ name }) => name).join()).not.toMatch(/recordPayment|runBillingNow|billNow/)
})

describe('an action that declares nothing', () => {
  const running = (statement, role?) => ({
    on: 'model' as const,
    role,
    run: async ({ db }) => String((await db.query(statement)).length),
  })
  const actions = {
    reads: running(sql`SELECT FROM "Plan" p, "Book" b`),
    writes: running(sql`UPDATE public."Book" SET pages = 1`),
    forViewers: running(sql`DELETE FROM "Book"`, 'viewer'),
    mentions: running(sql`SELECT 'FROM "Book"' FROM "Plan" -- JOIN "Book"`),
  }
  const own = useDatabase({ config: { models: [defineModel('Plan', { actions })] } })
  const site = useAdmin(own)

  test.each([
    ['none', [403, 403, 403, 200]],
    ['viewer', [200, 403, 200, 200]],
    ['editor', [200, 200, 200, 200]],
  ] as const)('is held to what its SQL touches, with the role %s there', async (Book, expected) => {
    const editor = await site.signIn('editor', { Book })
    const answers = await Promise.all(
      Object.keys(actions).map((name) => editor.post(`Plan/actions/${name}`)),
    )
    expect(answers.map(({ status }) => status)).toEqual(expected)
  })
})
