// Numbers and dates in the reader's locale. Exact numbers stay text, which Intl formats losslessly.
import { currencyDigits } from '../../../src/values/currencies.js'
import { locale } from './language.js'
import { state } from './state.js'
import { t } from './translate.js'

const MOST_DECIMALS = 100
const DAY = { year: 'numeric', month: 'short', day: 'numeric' } as const
const MINUTE = { hour: 'numeric', minute: '2-digit' } as const
const { timeZone } = state

const dates = new Intl.DateTimeFormat(locale, { ...DAY, timeZone: 'UTC' })
const instants = new Intl.DateTimeFormat(locale, {
  ...DAY,
  ...MINUTE,
  timeZone,
  timeZoneName: 'short',
})
const exactInstants = new Intl.DateTimeFormat(locale, {
  dateStyle: 'full',
  timeStyle: 'long',
  timeZone,
})
const clockTimes = new Intl.DateTimeFormat(locale, {
  ...MINUTE,
  timeZone,
  timeZoneName: 'short',
})
const wallClock = new Intl.DateTimeFormat('en-US', {
  ...{ year: 'numeric', month: '2-digit', day: '2-digit' },
  ...{ hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23', timeZone },
})

export function formatNumber(value: string | number): string {
  return formatExactly(String(value), { useGrouping: 'min2' })
}

export function formatMoney(amount: string, currency: string): string {
  if (!/^[A-Za-z]{3}$/.test(currency)) return `${formatNumber(amount)} ${currency}`
  const minimumFractionDigits = currencyDigits(currency)
  return formatExactly(amount, { style: 'currency', currency, minimumFractionDigits })
}

function formatExactly(text: string, options: Intl.NumberFormatOptions): string {
  const decimals = /^-?\d{1,300}(?:\.(\d*?)0*)?$/.exec(text)
  if (!decimals || (decimals[1] ?? '').length > MOST_DECIMALS) return text
  const format = new Intl.NumberFormat(locale, {
    ...options,
    maximumFractionDigits: MOST_DECIMALS,
  })
  return format.format(text as Intl.StringNumericLiteral)
}

export function formatDate(date: string): string {
  return formatWith(dates, `${date}T00:00:00Z`) ?? date
}

export function formatInstant(instant: string): string {
  return formatWith(instants, instant) ?? instant
}

export function formatInstantExactly(instant: string): string {
  return formatWith(exactInstants, instant) ?? instant
}

export function formatClockTime(instant: string): string {
  return formatWith(clockTimes, instant) ?? instant
}

/** A date and time as it was typed, in the organisation's zone. */
export function formatWallClock(local: string): string {
  const format = new Intl.DateTimeFormat(locale, { ...DAY, ...MINUTE, timeZone: 'UTC' })
  return formatWith(format, `${local}Z`) ?? formatInstant(local)
}

function formatWith(format: Intl.DateTimeFormat, iso: string): string | undefined {
  const date = new Date(iso)
  return Number.isNaN(date.getTime()) ? undefined : format.format(date)
}

/** `YYYY-MM-DDTHH:mm:ss` in the organisation's zone. Text with no zone is that already. */
export function toWallClock(instant: string): string {
  const date = new Date(instant)
  if (!/(Z|[+-]\d\d:\d\d)$/.test(instant) || Number.isNaN(date.getTime())) return instant
  const parts = wallClock.formatToParts(date).map(({ type, value }) => [type, value] as const)
  const { year = '', month, day, hour, minute, second } = Object.fromEntries(parts)
  return `${year.padStart(4, '0')}-${month}-${day}T${hour}:${minute}:${second}`
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return inUnit(milliseconds, 'millisecond', 0)
  if (milliseconds < 120_000) return inUnit(milliseconds / 1000, 'second', 1)
  return inUnit(milliseconds / 60_000, 'minute', 0)
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return bytes === 1 ? t('1 byte') : t('{bytes} bytes', { bytes })
  return bytes < 1e6 ? inUnit(bytes / 1e3, 'kilobyte', 1) : inUnit(bytes / 1e6, 'megabyte', 1)
}

function inUnit(amount: number, unit: string, maximumFractionDigits: number): string {
  return amount.toLocaleString(locale, { style: 'unit', unit, maximumFractionDigits })
}
