// Refusals and AdminJS's errors, each as the other.
import { type AppError, ForbiddenError, NotFoundError, ValidationError } from 'adminjs'
import { Refusal, type RefusalKind } from '../../src/base/refusal.js'

const KINDS: Record<string, RefusalKind | undefined> = {
  ValidationError: 'invalid',
  AppError: 'invalid',
  ForbiddenError: 'forbidden',
  NotFoundError: 'missing',
}

export function asAdminJsError(error: unknown): unknown {
  if (!(error instanceof Refusal)) return error
  const { kind, message, fields } = error
  if (kind === 'forbidden') return new ForbiddenError(message)
  if (kind === 'missing') return new NotFoundError(message, 'Resource')
  const errors = Object.entries(fields).map(([name, text]) => [name, { message: text }] as const)
  return new ValidationError(Object.fromEntries(errors), { message })
}

/** Known by its name, since a plugin may have a copy of AdminJS of its own. */
export function asRefusal(error: unknown, inWords: (key: string) => string): unknown {
  const kind = error instanceof Error ? KINDS[error.name] : undefined
  if (!kind) return error
  const { propertyErrors, baseError, notice } = error as ValidationError & Pick<AppError, 'notice'>
  const fields = Object.fromEntries(
    Object.entries(propertyErrors ?? {}).map(([name, { message }]) => [name, inWords(message)]),
  )
  const key = notice?.message ?? baseError?.message
  if (key) return new Refusal(inWords(key), { kind, fields, cause: error })
  if (kind === 'forbidden') return new Refusal('You may not do this.', { kind })
  return Object.keys(fields).length > 0
    ? Refusal.ofFields(fields)
    : new Refusal('Nothing was saved.', { kind })
}
