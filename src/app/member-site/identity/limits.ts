import type { Request } from 'express'
import { clientAddress, networkOf, throttled, type Context } from '../../../index.js'

/** A falsy result counts against the limits, so `work` that returns nothing always counts. */
export function withinLimits<Result>(
  context: Context,
  { request, purpose, name }: { request: Request; purpose: string; name: string },
  work: () => Promise<Result>,
): Promise<Result> {
  const address = networkOf(clientAddress(request, context.settings))
  return throttled(
    context,
    { purpose: `member ${purpose}`, account: accountOf(name), address },
    work,
  )
}

/** Kept apart from the counts of a staff account with the same address. */
export function accountOf(name: string): string {
  return `member ${name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()}`
}
