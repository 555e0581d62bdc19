// Ranges of days that move with the clock, such as `today` to `today+7`.
import type { Conditions } from './filters.js'

export type PeriodKind = 'today' | 'next' | 'last' | 'past' | 'future'

export interface Period {
  kind: PeriodKind
  days: number
}

export function periodOf({ from, to, '': on }: Conditions): Period | undefined {
  const [first, last] = [from ?? on, to ?? on].map((values) => offsetOf(values?.join()))
  if (first === 0 && last === 0) return { kind: 'today', days: 0 }
  if (first === 0 && last && last > 0) return { kind: 'next', days: last }
  if (last === 0 && first && first < 0) return { kind: 'last', days: -first }
  if (!from?.length && !on && last === -1) return { kind: 'past', days: 0 }
  if (!to?.length && !on && first === 1) return { kind: 'future', days: 0 }
  return undefined
}

/** A plus sign that was not encoded in an address arrives as a space. */
export function offsetOf(value = ''): number | undefined {
  const [isRelative, days = '0'] = /^today([+ -]\d{1,5})?$/.exec(value) ?? []
  return isRelative ? Number(days) : undefined
}

export function rangeOf({ kind, days }: Period): Conditions {
  const ranges = {
    today: { from: ['today'], to: ['today'] },
    next: { from: ['today'], to: [`today+${days}`] },
    last: { from: [`today-${days}`], to: ['today'] },
    past: { to: ['today-1'] },
    future: { from: ['today+1'] },
  }
  return ranges[kind]
}
