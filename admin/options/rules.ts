import type { Action, ActionResponse, ResourceOptions } from 'adminjs'
import type { Write } from '../../src/reading/permit.js'

export type ActionOptions = Partial<Action<ActionResponse>>

export const ACTION_OF_WRITE: Record<Write, string> = {
  create: 'new',
  edit: 'edit',
  delete: 'delete',
}

export function actionIn(options: ResourceOptions | undefined, name: string): ActionOptions {
  return (options?.actions as Record<string, ActionOptions | undefined> | undefined)?.[name] ?? {}
}

/** AdminJS takes a hook or a list of them. */
export function hooksIn<Hook>(given: Hook | Hook[] | null | undefined): Hook[] {
  return Array.isArray(given) ? given : given ? [given] : []
}

/** Whether a developer's code decides what the action writes. */
export function hasOwnCode(
  options: Pick<ActionOptions, 'before'> & { handler?: unknown } = {},
): boolean {
  return hooksIn(options.before).length + hooksIn(options.handler).length > 0
}
