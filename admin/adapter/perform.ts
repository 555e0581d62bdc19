import { Refusal } from '../../src/base/refusal.js'
import { selectRecords } from '../../src/reading/read.js'
import type { Link } from '../../src/schema/declarations/report.js'
import { isViolation } from '../../src/storing/violations.js'
import { among } from '../../src/values/ids.js'
import { Conflict } from '../../src/writing/conflicts.js'
import type { ActionCall, AdminAction } from '../answers/action.js'
import { recordView, recordViews, withTyped } from '../answers/record-view.js'
import type { ActionAnswer } from '../protocol/protocol.js'

/** Runs an action and completes its answer to the shape that AdminJS's clients expect. */
export async function perform(
  action: AdminAction,
  call: ActionCall,
  rootPath: string,
): Promise<ActionAnswer> {
  try {
    const { link, ...answer } = await action.handle(call)
    return {
      ...answer,
      ...(await recordsAfter(call, answer)),
      redirectUrl: link && urlOf(rootPath, link),
    }
  } catch (error) {
    // Values are checked first, but PostgreSQL has the last word on rare types such as inet.
    if (isViolation(error) && !call.isPost)
      throw new Refusal(`A value is not valid: ${error.message}.`)
    const answer = answerToRefusal(call, error)
    if (answer) return answer
    throw error
  }
}

/** Gives nothing for an error that is not about the form. */
export function answerToRefusal(call: ActionCall, error: unknown): ActionAnswer | undefined {
  if (!(error instanceof Refusal) || error.kind !== 'invalid') return undefined
  return call.isPost || Object.keys(error.fields).length > 0 ? refused(call, error) : undefined
}

async function recordsAfter(call: ActionCall, answer: ActionAnswer): Promise<ActionAnswer> {
  const { context, model, place, isPost, records: before } = call
  if (place === 'resource' || answer.record || answer.records) return {}
  const now = isPost
    ? await selectRecords(context, model, {
        where: among(model, before),
      })
    : []
  const views = recordViews(call, now.length > 0 ? now : before)
  return place === 'record' ? { record: views[0] } : { records: views }
}

function urlOf(rootPath: string, { model, id, filters = {} }: Link): string {
  const list = `${rootPath}/resources/${encodeURIComponent(model)}`
  if (id !== undefined) return `${list}/records/${encodeURIComponent(id)}/show`
  const query = new URLSearchParams(
    Object.entries(filters).map(([key, value]) => [`filters.${key}`, value]),
  )
  return query.size > 0 ? `${list}?${query}` : list
}

/** As in AdminJS, bad values are an answer with status 200 that holds the form. */
function refused(call: ActionCall, refusal: Refusal): ActionAnswer {
  const { model, place, input, records } = call
  const { message, fields } = refusal
  const errors = Object.entries(fields).map(([name, text]) => [name, { message: text }] as const)
  return {
    notice: { type: 'error', message },
    record: Object.assign(
      withTyped(recordView(call, place === 'record' ? records[0] : undefined), model, input),
      {
        errors: Object.fromEntries(errors),
        baseError: errors.length > 0 ? null : { message },
      },
    ),
    records: place === 'bulk' ? recordViews(call, records) : undefined,
    conflicts: refusal instanceof Conflict ? refusal.current : undefined,
  }
}
