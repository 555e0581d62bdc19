import type { FieldDescription } from '../../../src/schema/declarations/description.js'

/** Describes a value that no model has, so that `Field` can ask for it. It is text by default. */
export function question(label: string, more: Partial<FieldDescription>): FieldDescription {
  return {
    name: label,
    label,
    type: 'text',
    isList: false,
    nullable: false,
    required: false,
    editable: 'always',
    sortable: false,
    filterable: false,
    ...more,
  }
}
