// A day is `YYYY-MM-DD` in the organisation's zone, and is reckoned with in UTC.
import { addDays } from '../../../src/values/days.js'
import type { FieldView, RecordView } from '../../protocol/protocol.js'
import { toWallClock } from '../base/format.js'
import { locale } from '../base/language.js'
import { dayShown, dayStored } from '../values/last-day.js'

export interface Range {
  from: FieldView
  to?: FieldView
}

function dateOf(day: string): Date {
  return new Date(`${day}T00:00:00Z`)
}

export function isDay(text: string): boolean {
  return /^[1-8]\d{3}-\d\d-\d\d$/.test(text) && dateOf(text).toJSON()?.startsWith(text) === true
}

export function dayAt(instant: string): string {
  return toWallClock(instant).slice(0, 10)
}

/** From the 31st it goes to the last day of a shorter month. */
export function addMonths(day: string, months: number): string {
  const date = dateOf(day)
  const last = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months + 1, 0))
  last.setUTCDate(Math.min(date.getUTCDate(), last.getUTCDate()))
  return last.toISOString().slice(0, 10)
}

export function formatDay(day: string, options: Intl.DateTimeFormatOptions): string {
  return dateOf(day).toLocaleDateString(locale, { ...options, timeZone: 'UTC' })
}

/** The whole weeks that hold a day's month. They start on Monday unless the browser knows better. */
export function weeksAround(day: string): string[][] {
  const known = new Intl.Locale(locale) as { getWeekInfo?(): { firstDay: number } }
  const first = `${day.slice(0, 8)}01`
  const lead = (dateOf(first).getUTCDay() + 7 - (known.getWeekInfo?.().firstDay ?? 1)) % 7
  return Array.from({ length: 6 }, (_, week) =>
    Array.from({ length: 7 }, (_, weekday) => addDays(first, week * 7 + weekday - lead)),
  ).filter((week) => week.some((each) => each.slice(0, 7) === day.slice(0, 7)))
}

/** A record's first and last day. What ends at midnight is not on the day that then begins. */
export function daysOf({ params }: RecordView, { from, to }: Range): [string, string] {
  const first = dayShown(from, dayAt(String(params[from.name])))
  const end = to && params[to.name]
  if (!to || typeof end !== 'string') return [first, first]
  const last =
    to.type === 'date' ? dayShown(to, end) : dayAt(new Date(Date.parse(end) - 1).toJSON() ?? end)
  return [first, last > first ? last : first]
}

/** Filters for the records on some days. Groups of their own leave staff's filters in force. */
export function filtersFor({ from, to }: Range, first: string, last: string): string[][] {
  const reaches = to?.type === 'date' ? dayStored(to, first) : `${first}T00:00:00.001`
  return [
    [`filters.calendarEnd|${from.name}~~to`, dayStored(from, last)],
    [`filters.calendarStart|${from.name}~~from`, dayStored(from, first)],
    ...(to ? [[`filters.calendarStart|${to.name}~~from`, reaches]] : []),
  ]
}
