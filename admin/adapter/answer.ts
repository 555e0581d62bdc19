// An action's answer, on its way through a developer's `after` hooks and to the browser.
import { BaseRecord, type ActionContext, type ActionResponse } from 'adminjs'
import type { ActionCall } from '../answers/action.js'
import { recordViews, storedBehind } from '../answers/record-view.js'
import { blankRecord, type ActionAnswer, type RecordView } from '../protocol/protocol.js'
import { allows, OFFERED, type Asker } from './access.js'
import { inWords } from './hooks.js'
import { paramsOf, Record, withoutHidden } from './record.js'
import type { Resource } from './resource.js'

/** As after AdminJS's own handlers, hooks find the records in the context, and hidden values in the answer. */
export function openToHooks(answer: ActionAnswer, context: ActionContext): void {
  const resource = context.resource as Resource
  const recordOf = (view: RecordView): Record => {
    const stored = storedBehind(view)
    if (stored) view.params = { ...paramsOf(resource.described, stored), ...view.params }
    return Object.assign(new Record(resource, stored), {
      errors: view.errors,
      baseError: view.baseError,
    })
  }
  if (answer.record) {
    const { populated = {} } = context.record ?? {}
    context.record = Object.assign(recordOf(answer.record), { populated })
    // A refusal with no field at fault must make `isValid` false too.
    if (answer.notice?.type === 'error' && context.record.isValid()) {
      context.record.errors = { '': { message: answer.notice.message } }
    }
  }
  if (answer.records && answer.records.length > 0) context.records = answer.records.map(recordOf)
}

/** Whatever a developer's code answers is plain JSON without hidden values, and in sentences. */
export async function finished(
  asker: Asker,
  call: ActionCall,
  given: ActionResponse | undefined,
): Promise<ActionResponse> {
  const answer = plainJson(given ?? {}, (view) =>
    withoutHidden(call.model, view),
  ) as ActionResponse & ActionAnswer
  const own = recordViews(call, call.records)
  if (call.place === 'record') answer.record = { ...(own[0] ?? blankRecord()), ...answer.record }
  if (call.place === 'bulk') answer.records ??= own
  if (answer.record) answer.record = withoutHidden(call.model, answer.record)
  const { notice, record } = answer as ActionResponse
  if (typeof notice?.message === 'string') {
    answer.notice = {
      type: 'success',
      ...notice,
      message: inWords(asker, notice.message, notice.options),
    }
  }
  for (const error of Object.values<{ message?: string } | undefined>(record?.errors ?? {})) {
    if (error?.message) error.message = inWords(asker, error.message)
  }
  return answer
}

export function plainJson(
  value: unknown,
  onRecord = (view: RecordView): RecordView => view,
): unknown {
  const text = JSON.stringify(value, (_key, part: unknown) =>
    typeof part === 'bigint' ? String(part) : part,
  )
  const walk = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part
    if (Array.isArray(part)) return part.map(walk)
    if ('params' in part && 'populated' in part) return onRecord(part as RecordView)
    return Object.fromEntries(Object.entries(part).map(([key, inner]) => [key, walk(inner)]))
  }
  return walk(JSON.parse(text))
}

/** Keeps of each record's buttons those that the developer's rules offer for it. */
export async function offerButtons(
  asker: Asker,
  resource: Resource,
  answer: ActionAnswer,
): Promise<void> {
  const views = [answer.record ?? [], Array.isArray(answer.records) ? answer.records : []].flat()
  for (const view of views.filter((one) => one?.params && one.id)) {
    const stored = storedBehind(view)
    const record = stored ? new Record(resource, stored) : new BaseRecord(view.params, resource)
    for (const key of ['recordActions', 'bulkActions'] as const) {
      const offered = []
      for (const action of view[key] ?? []) {
        if (await allows(asker, action.name, record, OFFERED)) offered.push(action)
      }
      view[key] = offered
    }
  }
}
