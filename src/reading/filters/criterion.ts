import type { FieldPath } from '../../schema/catalog/path.js'
import type { Operator } from './comparisons.js'

export interface Criterion {
  key: string
  group?: string
  path: FieldPath
  operator: Operator
  values: string[]
}
