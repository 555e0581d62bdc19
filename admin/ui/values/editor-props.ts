import type {
  FieldDescription,
  Value,
  Values,
} from '../../../src/schema/declarations/description.js'

/** The form that a picker stands in, by which the server narrows its choices. */
export interface PickerScope {
  model: string
  id?: string
  values: Values
}

/** Spread onto the editor's main input. */
export interface Control {
  id?: string
  'aria-label'?: string
  'aria-describedby'?: string
  'aria-invalid'?: boolean
  'aria-required'?: boolean
  autoFocus?: boolean
  placeholder?: string
}

export interface EditorProps<Held extends Value = Value> {
  field: FieldDescription
  value: Held
  onChange: (value: Held) => void
  control: Control
  /** For a reference: the titles that are known already, by id. */
  titles?: Record<string, string>
  scope?: PickerScope
}
