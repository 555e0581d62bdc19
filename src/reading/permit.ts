import { Refusal } from '../base/refusal.js'
import { may, type Role } from '../base/roles.js'
import { inSentence } from '../base/words.js'
import type { Model } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'

export type Write = 'create' | 'edit' | 'delete'

const DONE: Record<Write, string> = { create: 'added', edit: 'edited', delete: 'deleted' }

export function permit({ staff }: Pick<Context, 'staff'>, model: Model, least: Role): void {
  if (may(staff, model.name, least)) return
  const what = inSentence(model.pluralLabel)
  const sentences: Record<Role, string> = {
    viewer: `Your role does not let you see ${what}.`,
    editor: `Your role does not let you change ${what}.`,
    admin: 'Only an admin may do this.',
  }
  throw new Refusal(sentences[least], { kind: 'forbidden' })
}

export function permitWrite(context: Pick<Context, 'staff'>, model: Model, write: Write): void {
  permit(context, model, leastRole(model, write))
  if (allows(model, write)) return
  throw new Refusal(`${model.pluralLabel} cannot be ${DONE[write]} here.`, { kind: 'forbidden' })
}

export function mayWrite({ staff }: Pick<Context, 'staff'>, model: Model, write: Write): boolean {
  return may(staff, model.name, leastRole(model, write)) && allows(model, write)
}

function leastRole({ declaration }: Model, write: Write): Role {
  return declaration.allow?.[write] === 'admin' ? 'admin' : 'editor'
}

function allows({ isView, declaration }: Model, write: Write): boolean {
  return !isView && declaration.allow?.[write] !== false
}
