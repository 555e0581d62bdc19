// Plugins call a resource with no context, so the request's is carried beside the call.
import { AsyncLocalStorage } from 'node:async_hooks'
import type { CurrentAdmin } from 'adminjs'
import { Refusal } from '../../src/base/refusal.js'
import type { Staff } from '../../src/base/roles.js'
import type { ActionCall } from '../answers/action.js'

export interface Caller extends Pick<ActionCall, 'context' | 'isPost'> {
  /** Absent for a page. Its `query`, `input` and `records` follow the hooks. */
  call?: ActionCall
  /** As it was sent. */
  body?: Record<string, unknown>
  /** Until AdminJS has read the action's own records. */
  awaitsRecords?: boolean
  /** Set once the records are read, where no developer's code could use their references. */
  skipsReferences?: boolean
}

export const callers = new AsyncLocalStorage<Caller>()

export function currentCaller(): Caller {
  const caller = callers.getStore()
  if (caller) return caller
  throw new Refusal(
    'An AdminJS resource works only within a request. Elsewhere use createRecord and its like.',
  )
}

export function currentAdminOf({ id, email, role }: Staff): CurrentAdmin {
  return { id: String(id), email, role }
}
