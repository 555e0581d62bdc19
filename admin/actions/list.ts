import { Refusal } from '../../src/base/refusal.js'
import { sql } from '../../src/database/sql.js'
import { readFilters, type Filters } from '../../src/reading/filters/filters.js'
import { listRecords, type ListRequest } from '../../src/reading/lists/list.js'
import { selectRecords } from '../../src/reading/read.js'
import type { Field, Model } from '../../src/schema/catalog/model.js'
import { shownField } from '../../src/schema/catalog/presentation.js'
import { modelNamed, scopeOf, type Where } from '../../src/schema/catalog/row.js'
import type { Context } from '../../src/schema/declarations/context.js'
import { withIds } from '../../src/values/ids.js'
import { parseChanges, type Input } from '../../src/values/parse-changes.js'
import type { ActionCall, AdminAction } from '../answers/action.js'
import { recordViews } from '../answers/record-view.js'
import type { ListAnswer } from '../protocol/protocol.js'
import { inputOf } from '../requests/payload.js'
import { countOf, criteriaOf, directionOf, type Query } from '../requests/query.js'

const PER_PAGE = 50
const MOST_PER_PAGE = 500

export function listActions(): AdminAction[] {
  return [
    { name: 'list', places: ['resource'], role: 'viewer', handle: (call) => list(call) },
    { name: 'search', places: ['resource'], role: 'viewer', handle: search },
  ]
}

async function list(call: ActionCall, more: Partial<ListRequest> = {}): Promise<ListAnswer> {
  const { context, model, query } = call
  const criteria = criteriaOf(call)
  const page = countOf(query, 'page', 1)
  const perPage = Math.min(countOf(query, 'perPage', PER_PAGE), MOST_PER_PAGE)
  const order = { sortBy: query.get('sortBy') || more.sortBy, direction: directionOf(query) }
  // A developer's hooks and components may use any value.
  const fields = model.adminjs ? undefined : fieldsIn(model, query)
  const request = {
    ...criteria,
    ...more,
    ...order,
    page,
    perPage,
    fields,
    isExact: isExactIn(query),
  }
  const { records, ...meta } = await listRecords(context, model, request)
  return {
    records: recordViews(call, records, { hasActions: !fields }),
    meta: { ...meta, page, perPage },
    filterTitles: await filterTitles(context, model, criteria.filters ?? {}),
  }
}

/** An amount of money comes with its currency. */
function fieldsIn(model: Model, query: Query): Field[] | undefined {
  const names = query.get('fields')?.split(',').filter(Boolean)
  return names?.flatMap((name) => {
    const field = shownField(model, name)
    const currency = field.currency && model.fields.get(field.currency)
    return currency ? [field, currency] : [field]
  })
}

function isExactIn(query: Query): boolean {
  const count = query.get('count')
  if (count && count !== 'exact') throw new Refusal('"count" can only be exact.')
  return count === 'exact'
}

async function filterTitles(
  context: Context,
  model: Model,
  filters: Filters,
): Promise<ListAnswer['filterTitles']> {
  const titles: ListAnswer['filterTitles'] = {}
  for (const { key, path, operator, values } of readFilters(context, model, filters)) {
    if (!('target' in path.field) || !path.field.target || operator === 'empty') continue
    const target = modelNamed(context.catalog, path.field.target)
    const records = await selectRecords(context, target, {
      where: withIds(target, values),
      fields: [],
    })
    const name = key.replace(/^[\w-]+\||~~.*$/g, '')
    titles[name] = {
      ...titles[name],
      ...Object.fromEntries(records.map(({ id, title }) => [id, title])),
    }
  }
  return titles
}

/** A picker shows titles in their alphabet, narrowed by the form that it stands in. */
function search(call: ActionCall): Promise<ListAnswer> {
  const { context, model, query } = call
  const [title] = model.title
  const sortBy = title?.kind === 'column' && title.sortable ? title.name : undefined
  const q = query.get('q') ?? query.get('query') ?? ''
  return list(call, { q, sortBy, where: narrowing(context, model, query) })
}

function narrowing(context: Context, target: Model, query: Query): Where | undefined {
  const [modelName, fieldName = ''] = query.get('for')?.split('.') ?? []
  if (!modelName) return undefined
  const model = modelNamed(context.catalog, modelName)
  const narrow = model.declaration.fields?.[fieldName]?.narrow
  if (!narrow || model.fields.get(fieldName)?.target !== target.name) return undefined
  const { changes: values } = parseChanges(context, model, formValues(query))
  const id = query.get('forId') || undefined
  return (row) => narrow({ ...scopeOf(context, row), values, id }) ?? sql`TRUE`
}

function formValues(query: Query): Input {
  try {
    return inputOf(JSON.parse(query.get('values') || '{}'))
  } catch {
    throw new Refusal('"values" must be a JSON object.')
  }
}
