import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import type { ModelView } from '../../protocol/protocol.js'
import { formatDate, formatNumber, formatWallClock } from '../base/format.js'
import { language } from '../base/language.js'
import { inSentence, listed, t } from '../base/translate.js'
import { daysShown } from '../values/last-day.js'
import { isNumeric } from '../values/record-values.js'
import type { Filter } from './filters.js'
import { offsetOf, periodOf, type Period } from './periods.js'

type Titles = Record<string, string>

/** What a filter asks, as a sentence that begins with its field. */
export function filterInWords(filter: Filter, titles: Titles = {}): string {
  const { field, path, group } = filter
  const conditions = daysShown(field, filter.conditions)
  if (field?.inputs) return declaredInWords(filter, field.label, field.inputs)
  const label = field?.label ?? path
  const words = (values: string[] = []): string =>
    anyOf(
      values.map((value) =>
        Object.hasOwn(titles, value) ? titles[value]! : valueInWords(field, value),
      ),
    )
  const period = isAboutDays(field) ? periodOf(conditions) : undefined
  const { from, to, ...others } = conditions
  const sentences = [
    ...(period
      ? [periodInWords(label, period)]
      : rangeInWords(label, field, words(from), words(to))),
    ...Object.entries(others).flatMap(([operator, values = []]) => {
      if (operator === 'empty') return emptinessInWords(label, field, values[0] === 'true')
      return period && operator === ''
        ? []
        : matchInWords(field, operator, { label, value: words(values) })
    }),
  ]
  return listed(sentences, group ? 'disjunction' : 'conjunction')
}

function declaredInWords(
  { conditions }: Filter,
  label: string,
  inputs: FieldDescription[],
): string {
  const answers = inputs.flatMap((input, index) => {
    const value = (conditions[input.name] ?? (index === 0 ? conditions[''] : undefined))?.join()
    return value ? [`${inSentence(input.label)} ${valueInWords(input, value)}`] : []
  })
  return `${label} ${answers.join(', ')}`
}

export function isAboutDays(field: FieldDescription | undefined): boolean {
  return field?.type === 'date' || field?.type === 'instant'
}

function periodInWords(label: string, { kind, days }: Period): string {
  if (kind === 'today') return t('{label} is today', { label })
  if (kind === 'past') return t('{label} is before today', { label })
  if (kind === 'future') return t('{label} is after today', { label })
  if (days === 1) {
    return kind === 'next'
      ? t('{label} is today or tomorrow', { label })
      : t('{label} is yesterday or today', { label })
  }
  return kind === 'next'
    ? t('{label} is in the next {days} days', { label, days })
    : t('{label} is in the last {days} days', { label, days })
}

function rangeInWords(
  label: string,
  field: FieldDescription | undefined,
  from: string,
  to: string,
): string[] {
  const isTime = isAboutDays(field) || field?.type === 'time'
  const given = { label, from, to }
  if (from && to) return [t('{label} is from {from} to {to}', given)]
  if (from)
    return [
      isTime ? t('{label} is {from} or later', given) : t('{label} is at least {from}', given),
    ]
  if (to)
    return [isTime ? t('{label} is {to} or earlier', given) : t('{label} is at most {to}', given)]
  return []
}

function emptinessInWords(
  label: string,
  field: FieldDescription | undefined,
  isEmpty: boolean,
): string {
  if (field?.isList)
    return isEmpty
      ? t('{label}: there are none', { label })
      : t('{label}: there is at least one', { label })
  return isEmpty ? t('{label} is empty', { label }) : t('{label} is not empty', { label })
}

function matchInWords(
  field: FieldDescription | undefined,
  operator: string,
  given: { label: string; value: string },
): string {
  const isNot = operator === 'not'
  if (field?.isList)
    return isNot ? t('{label} do not include {value}', given) : t('{label} include {value}', given)
  if (operator !== 'is' && (field?.type === 'text' || field?.type === 'json') && !field.choices) {
    return isNot
      ? t('{label} does not contain {value}', given)
      : t('{label} contains {value}', given)
  }
  if (field?.type === 'boolean' && !isNot) return t('{label}: {value}', given)
  return isNot ? t('{label} is not {value}', given) : t('{label} is {value}', given)
}

function anyOf(words: string[]): string {
  return listed(words, 'disjunction')
}

export function valueInWords(field: FieldDescription | undefined, value: string): string {
  const choice = field?.choices?.find((candidate) => candidate.value === value)
  if (!field || choice) return choice?.label ?? value
  if (isNumeric(field)) return formatNumber(value)
  if (field.type === 'boolean') return value === 'true' ? t('Yes') : t('No')
  if (field.type === 'time') return value
  if (!isAboutDays(field)) return `“${value}”`
  const days = offsetOf(value)
  if (days !== undefined)
    return new Intl.RelativeTimeFormat(language, { numeric: 'auto' }).format(days, 'day')
  return value.includes('T') ? formatWallClock(value) : formatDate(value)
}

export function searchPrompt({ searchLabels }: ModelView): string {
  if (searchLabels.length === 0) return t('Search by ID')
  return t('Search by {labels}', { labels: anyOf(searchLabels.map(inSentence)) })
}
