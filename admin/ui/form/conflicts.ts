import type { Values } from '../../../src/schema/declarations/description.js'
import type { FieldView, RecordView } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import { valueOf } from '../values/record-values.js'

/** For each changed field, the stored value that staff last saw: at opening, or in a conflict. */
export function baseOf(
  opened: RecordView,
  fields: FieldView[],
  changes: Values,
  conflicts: Values = {},
): Values {
  const compared = fields.filter(
    ({ name, type, widget, isVirtual }) =>
      name in changes && !isVirtual && type !== 'bytes' && widget !== 'secret',
  )
  const entries = compared.map((field) => {
    const { name } = field
    return [name, name in conflicts ? (conflicts[name] ?? null) : valueOf(opened, field)] as const
  })
  return Object.fromEntries(entries)
}

export function withRemedy(error: string | undefined, isConflict: boolean): string | undefined {
  return error && isConflict ? `${error} ${t('Save again to use yours.')}` : error
}
