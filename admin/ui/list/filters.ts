// Filters live in the address as `filters.NAME` and `filters.NAME~~OPERATOR`.
import type { FieldDescription } from '../../../src/schema/description.js'
import type { FieldView, ModelView } from '../../protocol.js'
import { findModel } from '../state.js'
import { inSentence, t } from '../translate.js'
import { formatDate, formatNumber, formatWallClock } from '../values/format.js'
import { isNumeric } from '../values/record-values.js'

/** The values of one field's filter, by operator. The plain filter's operator is ''. */
export type Conditions = Record<string, string[] | undefined>

export interface Filter {
  name: string
  /** Absent when the address names something that the model does not have. */
  field?: FieldView
  conditions: Conditions
}

const KEY = /^filters\.(.+?)(?:~~(\w+))?$/

export function filtersIn(model: ModelView, query: URLSearchParams): Filter[] {
  const filters = new Map<string, Filter>()
  for (const [key, value] of query) {
    const [, name, operator = ''] = KEY.exec(key) ?? []
    if (name === undefined || value === '') continue
    const filter = filters.get(name) ?? { name, field: fieldAt(model, name), conditions: {} }
    filter.conditions[operator] = query.getAll(key)
    filters.set(name, filter)
  }
  return [...filters.values()]
}

function fieldAt(model: ModelView | undefined, name: string): FieldView | undefined {
  const [first, ...rest] = name.replace(/^\w+\|/, '').split('.')
  const field =
    model && [...model.fields, ...model.filters].find((candidate) => candidate.name === first)
  if (!field || rest.length === 0) return field
  const last = fieldAt(findModel(field.target), rest.join('.'))
  return last && { ...last, label: `${field.label} › ${last.label}` }
}

export function withFilter(query: URLSearchParams, name: string, to: Conditions): URLSearchParams {
  const kept = [...query].filter(([key]) => key !== 'page' && KEY.exec(key)?.[1] !== name)
  const added = Object.entries(to).flatMap(([operator, values = []]) =>
    values.map((value) => [`filters.${name}${operator && `~~${operator}`}`, value]),
  )
  return new URLSearchParams([...kept, ...added])
}

export function filterInWords(filter: Filter, titles: Record<string, string> = {}): string {
  const { field, conditions } = filter
  const phrases = Object.entries(conditions).map(([operator, values = []]) => {
    const input = field?.inputs?.find(({ name }, index) => (operator ? name === operator : !index))
    if (input) return `${inSentence(input.label)} ${valueInWords(input, values.join())}`
    const words = values.map((value) => titles[value] ?? valueInWords(field, value))
    const value = new Intl.ListFormat(undefined, { type: 'disjunction' }).format(words)
    if (operator === 'empty') return values[0] === 'true' ? t('is empty') : t('has a value')
    if (operator === 'from') return t('from {value}', { value })
    if (operator === 'to') return t('up to {value}', { value })
    if (operator === 'not') return t('not {value}', { value })
    const contains = operator === '' && field?.type === 'text' && !field.choices
    return contains ? t('contains {value}', { value }) : value
  })
  return phrases.join(', ')
}

function valueInWords(field: FieldDescription | undefined, value: string): string {
  const choice = field?.choices?.find((candidate) => candidate.value === value)
  if (!field || choice) return choice?.label ?? value
  if (isNumeric(field)) return formatNumber(value)
  if (field.type === 'boolean') return value === 'true' ? t('Yes') : t('No')
  if (field.type !== 'date' && field.type !== 'instant') return `“${value}”`
  const [isRelative, days = '0'] = /^today([+-]\d{1,6})?$/.exec(value) ?? []
  if (isRelative) {
    return new Intl.RelativeTimeFormat(undefined, { numeric: 'auto' }).format(Number(days), 'day')
  }
  return value.includes('T') ? formatWallClock(value) : formatDate(value)
}

export function searchPrompt({ searchLabels }: ModelView): string {
  const list = new Intl.ListFormat('en', { type: 'disjunction' })
  return t('Search by {labels}', { labels: list.format(searchLabels.map(inSentence)) })
}
