import type { FieldDescription, Scalar } from '../../../src/schema/declarations/description.js'
import { addDays } from '../../../src/values/days.js'

/** The day that staff see for a value. */
export function dayShown<Given extends Scalar>(field: FieldDescription, value: Given): Given {
  return moved(field, value, -1)
}

/** The value for a day that staff gave. */
export function dayStored<Given extends Scalar>(field: FieldDescription, value: Given): Given {
  return moved(field, value, 1)
}

/** A filter's day may be relative, as `today+7` is. */
function moved<Given extends Scalar>(field: FieldDescription, value: Given, days: number): Given {
  if (field.widget !== 'lastDay' || typeof value !== 'string') return value
  const [isRelative, offset = '0'] = /^today([+ -]\d{1,5})?$/.exec(value) ?? []
  if (!isRelative) return addDays(value, days) as Given
  const sum = Number(offset) + days
  return `today${sum > 0 ? '+' : ''}${sum || ''}` as Given
}

/** A filter's values by operator, as staff see them. */
export function daysShown(
  field: FieldDescription | undefined,
  conditions: Record<string, string[] | undefined>,
): Record<string, string[] | undefined> {
  if (!field) return conditions
  return Object.fromEntries(
    Object.entries(conditions).map(([operator, values]) => [
      operator,
      values?.map((value) => dayShown(field, value)),
    ]),
  )
}
