import type { Column } from '../../schema/catalog/model.js'
import type { FieldDescription } from '../../schema/declarations/description.js'
import type { DateOrder } from './dates.js'
import type { Mark } from './numbers.js'

export interface Habits {
  decimal: Mark
  dates: DateOrder
  /** For a column of birth dates: today. */
  latest?: string
}

export interface Sampled {
  header: string
  index: number
  field: Readable & { name?: string }
}

export type Readable = Pick<FieldDescription, 'type' | 'isList' | 'choices'> &
  Partial<Pick<Column, 'native' | 'sqlType'>>
