import type { ReactNode } from 'react'
import type { Side } from '../../../src/history/entry.js'
import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import { blankRecord } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import { ValueView } from '../values/value-view.js'

/** An old or new value, formatted as on the record's page. */
export function SideView({
  model,
  field,
  side,
}: {
  model: string
  field: FieldDescription
  side: Side
}): ReactNode {
  const { value, titles = [], currency, isCut } = side
  const record = blankRecord()
  if (field.currency && currency) record.params[field.currency] = currency
  for (const [index, item] of [value].flat().entries()) {
    const key = field.isList ? `${field.name}.${index}` : field.name
    record.params[key] = item
    record.populated[key] = blankRecord({ id: '', title: titles[index] ?? '' })
  }
  const shown = isCut && field.type === 'json' ? { ...field, type: 'text' as const } : field
  return (
    <span className="held">
      <ValueView model={model} record={record} field={shown} isPlain />
      {isCut && <small className="muted"> {t('(shown in part)')}</small>}
    </span>
  )
}
