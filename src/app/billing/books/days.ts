import { Temporal } from 'temporal-polyfill'
import { currentLocale } from '../../speech/speech.js'

const formats = new Map<string, Intl.DateTimeFormat>()

/** "31 January 2026", for sentences. */
export function formatDay(day: string): string {
  const locale = currentLocale().replace(/^en$/, 'en-GB')
  const format =
    formats.get(locale) ?? new Intl.DateTimeFormat(locale, { dateStyle: 'long', timeZone: 'UTC' })
  formats.set(locale, format)
  return format.format(new Date(`${day}T00:00:00Z`))
}

/** The day before `end`, which is the first one not covered. */
export function formatLastDay(end: string): string {
  return formatDay(dayBefore(end))
}

export function dayBefore(day: string): string {
  return Temporal.PlainDate.from(day).subtract({ days: 1 }).toString()
}
