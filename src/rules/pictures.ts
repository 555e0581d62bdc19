import { Refusal } from '../base/refusal.js'
import type { Model } from '../schema/catalog/model.js'
import type { ModelDeclaration } from '../schema/declarations/define-model.js'
import { preparePicture } from '../values/picture.js'
import { ruleColumn } from './rule-column.js'

/** A Bytes field with the widget `picture` holds only what `preparePicture` gives. */
export function pictures(model: Model): Partial<ModelDeclaration> {
  const columns = Object.entries(model.declaration.fields ?? {}).flatMap(([name, field]) =>
    field?.widget === 'picture' ? [ruleColumn('picture', model, name, ['bytes'])] : [],
  )
  if (columns.length === 0) return {}
  return {
    async beforeSave({ changes }) {
      for (const { name } of columns) {
        const given = changes[name]
        if (typeof given !== 'string') continue
        try {
          changes[name] = (await preparePicture(Buffer.from(given, 'base64'))).toString('base64')
        } catch (error) {
          throw error instanceof Refusal ? Refusal.ofFields({ [name]: error.message }) : error
        }
      }
    },
  }
}
