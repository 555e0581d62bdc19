import { may } from '../../src/base/roles.js'
import { releaseLock, takeLock } from '../../src/rules/locks.js'
import type { Model } from '../../src/schema/catalog/model.js'
import { recordOf, success, type AdminAction } from '../answers/action.js'

export function lockActions(model: Model): AdminAction[] {
  if (!model.declaration.lock) return []
  return [
    {
      name: 'lock',
      places: ['record'],
      role: 'editor',
      async handle(call) {
        if (!call.isPost) return {}
        await takeLock(call.context, model, recordOf(call).id)
        return success('You hold the lock.')
      },
    },
    {
      name: 'releaseLock',
      places: ['record'],
      role: 'editor',
      appliesTo: ({ lockedBy }, staff) =>
        Boolean(lockedBy) && (lockedBy === staff.email || may(staff, model.name, 'admin')),
      async handle(call) {
        if (!call.isPost) return {}
        const ownOnly = call.input.ownOnly === true || call.input.ownOnly === 'true'
        await releaseLock(call.context, model, recordOf(call).id, { ownOnly })
        return success('The lock was released.')
      },
    },
  ]
}
