import type { Field, Model } from '../../schema/catalog/model.js'
import type { Context } from '../../schema/declarations/context.js'
import { finderOf } from './names.js'
import { targetsOf } from './targets.js'

/** A field's label, or its name where an import would take the label for another field. */
export function headingsOf(context: Context, model: Model): (field: Field) => string {
  const find = finderOf(targetsOf(context, model))
  return (field) => {
    const target = find(field.label)?.target
    const name = field.widget === 'lastDay' ? `${field.name}.lastDay` : field.name
    return target?.model === model && target.name === name ? field.label : name
  }
}
