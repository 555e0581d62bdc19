import type { Dispatch, ReactNode, SetStateAction } from 'react'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import { HostedProperty } from '../adminjs/property.js'
import type { Conditions } from './filters.js'

interface HostedFilterProps {
  /** The one that has the field. */
  model: ModelView
  field: FieldView
  conditions: Conditions
  onChange: Dispatch<SetStateAction<Conditions>>
}

/** AdminJS's keys are the address's: `name`, and `name~~from` for an operator. */
export function HostedFilter({ model, field, conditions, onChange }: HostedFilterProps): ReactNode {
  const entries = Object.entries(conditions).flatMap(([operator, values = []]) => {
    const key = operator ? `${field.name}~~${operator}` : field.name
    return values.length > 0 ? [[key, values.length === 1 ? values[0] : values] as const] : []
  })
  const onFilter = (key: string, value: unknown): void => {
    const [name, operator = ''] = key.split(/~~|\./)
    if (name !== field.name) return
    const parts = value?.constructor === Object ? Object.entries(value) : [[operator, value]]
    const changes = Object.fromEntries(parts.map(([part, given]) => [part, textsOf(given)]))
    onChange((last) => ({ ...last, ...(changes as Conditions) }))
  }
  return (
    <HostedProperty
      {...{ model, field, onFilter }}
      where="filter"
      filter={Object.fromEntries(entries)}
    />
  )
}

function textsOf(value: unknown): string[] {
  return [value ?? []]
    .flat()
    .map((item) => (item instanceof Date ? item.toJSON() : String(item)))
    .filter(Boolean)
}
