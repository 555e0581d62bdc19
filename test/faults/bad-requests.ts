import type { AdminAction } from '../../admin/answers/action.js'
import type { ActionPlace, ModelView, RecordView } from '../../admin/protocol/protocol.js'
import { badBody, badSegment, badText, badValue, queryOf, spoiled, textOf } from './bad-values.js'
import type { Chance } from './chance.js'

export type BadRequest = RequestInit & { path: string }

const LIST_KEYS =
  'q page perPage sortBy direction asOf count hidden for forId values all item format saved fields'.split(
    ' ',
  )
export const ACTION_KEYS =
  '_id _base field value id name isShared criteria assignment ownOnly text'.split(' ')
const UPLOAD_KEYS = 'kind key map accepted encoding sheet allOrNothing'.split(' ')
const SUFFIXES = ['', '', '~~from', '~~to', '~~is', '~~not', '~~empty', '.id', '.0']
const GOOD = {
  integer: 1,
  decimal: '5',
  boolean: true,
  date: new Date().toISOString().slice(0, 10),
  instant: '2031-01-01T10:00Z',
  reference: 1,
}

/** For each page: its commands, and good values for whatever they and its query take. */
export const PAGE_INPUTS: Record<string, { commands?: string; good: Record<string, unknown> }> = {
  dashboard: { good: { panel: 'overdue', fresh: 'true' } },
  search: { good: { q: 'ada' } },
  history: { commands: 'undo', good: { entry: 3, q: 'a', model: 'User', kind: 'edit', page: 1 } },
  jobs: { commands: 'run pause resume cancel', good: { job: 'rollup', run: '1', page: 1 } },
  outbox: {
    commands: 'retry discard retryFailed discardWaiting resume',
    good: { message: '1', recipient: 'a@example.org', status: 'waiting', q: 'a', page: 1 },
  },
  staff: {
    commands: 'add change reset disable enable remove',
    good: {
      id: 9999,
      email: 'b@example.org',
      password: 'long enough',
      role: 'viewer',
      overrides: {},
    },
  },
  account: {
    commands:
      'changePassword endSession confirmTwoStep startTwoStep turnOffTwoStep renewRecoveryCodes',
    good: { currentPassword: 'not the one', password: 'long enough', code: '123456', handle: '' },
  },
}

export function forPage(chance: Chance, name: string): BadRequest {
  const { commands = 'none', good = {} } = PAGE_INPUTS[name] ?? {}
  const path = `/admin/api/pages/${name}`
  const names = [...Object.keys(good), 'preview', 'page', 'model', 'id']
  const some = Object.fromEntries(Object.entries(good).filter(() => chance.oneIn(3)))
  if (chance.oneIn(2)) return { path: path + queryOf(spoiled(chance, some, names)) }
  const values = spoiled(chance, { ...good, command: chance.pick(commands.split(' ')) }, names)
  return { path, method: 'POST', ...badBody(chance, values) }
}

export interface Target {
  model: ModelView
  records: RecordView[]
  action: AdminAction
  place: ActionPlace
}

export function forAction(chance: Chance, target: Target, method: string): BadRequest {
  const { model, records, action, place } = target
  const record = chance.pick(records) as RecordView | undefined
  const id = record && !chance.oneIn(6) ? encodeURIComponent(record.id) : badSegment(chance)
  const at = { resource: 'actions', record: `records/${id}`, bulk: 'bulk' }[place]
  const isList = method === 'GET' ? chance.oneIn(2) || !action.view : chance.oneIn(6)
  const values = badValues(chance, target, record)
  const query = {
    ...(method === 'GET' && (action.view || chance.oneIn(4)) && values),
    ...(isList && badCriteria(chance, model)),
    ...(place === 'bulk' &&
      (chance.oneIn(4)
        ? { all: 'true' }
        : { recordIds: chance.oneIn(6) ? badValue(chance) : record?.id })),
  }
  const path = `/admin/api/resources/${model.name}/${at}/${action.name}${queryOf(query)}`
  if (method === 'POST' && action.name === 'import' && !chance.oneIn(8)) {
    return badUpload(chance, path.split('?')[0]!, values)
  }
  return method === 'GET' ? { path } : { path, method, ...badBody(chance, values) }
}

function badValues(chance: Chance, { model, action }: Target, record?: RecordView) {
  const inputs = action.view?.inputs ?? []
  if (inputs.length > 0) {
    const good = inputs
      .filter(({ required }) => required || chance.oneIn(3))
      .map(({ name, type, initial, choices }) => [
        name,
        initial ?? choices?.[0]?.value ?? GOOD[type] ?? 'a',
      ])
    return spoiled(
      chance,
      Object.fromEntries(good),
      inputs.map(({ name }) => name),
    )
  }
  const fields = model.fields.filter(({ editable }) => editable !== 'never').map(({ name }) => name)
  if (!['new', 'edit', 'check', 'import'].includes(action.name)) {
    const field = chance.pick(fields)
    const criteria = { filters: { [chance.pick(model.fields).name]: badText(chance) } }
    const assignment = chance.oneIn(2) ? { field, value: badValue(chance) } : undefined
    return spoiled(
      chance,
      {
        field,
        value: badValue(chance),
        name: `n${chance.below(999)}`,
        isShared: true,
        criteria,
        assignment,
      },
      ACTION_KEYS,
    )
  }
  const good = Object.entries(record?.params ?? {}).filter(([name]) => fields.includes(name))
  const inline = model.related.flatMap(({ name, inlineFields = [] }) => [
    name,
    ...inlineFields.map((field) => `${name}.0.${field}`),
  ])
  return spoiled(chance, Object.fromEntries(good), [...fields, ...inline, '_id', '_base'])
}

function badCriteria(chance: Chance, { fields, filters }: ModelView) {
  const field = chance.pick([...fields, ...filters])
  const suffix = field.inputs ? `~~${chance.pick(field.inputs)?.name}` : chance.pick(SUFFIXES)
  const filter = `filters.${chance.oneIn(8) ? '1|' : ''}${field.name}${suffix}`
  const good = chance.pick([{}, { sortBy: field.name }, { field: field.name }])
  return spoiled(chance, good, chance.oneIn(3) ? LIST_KEYS : [filter])
}

function badUpload(chance: Chance, path: string, row: Record<string, unknown>): BadRequest {
  const line = (cells: unknown[]) =>
    cells.map((cell) => `"${textOf(cell).replaceAll('"', '""')}"`).join()
  const csv = [Object.keys(row), Object.values(row), Object.values(row).reverse()]
    .map(line)
    .join('\n')
  const file = chance.pick([
    csv,
    csv,
    csv,
    csv.slice(0, -9),
    JSON.stringify([row]),
    `PK\x03\x04${csv}`,
  ])
  const good = { dryRun: chance.oneIn(2), dates: 'dmy', decimal: 'point' }
  const preface = JSON.stringify(chance.oneIn(3) ? spoiled(chance, good, UPLOAD_KEYS) : good)
  const headers = { 'content-type': 'application/octet-stream' }
  return {
    path: `${path}?preface=${Buffer.byteLength(preface)}`,
    method: 'POST',
    headers,
    body: preface + file,
  }
}
