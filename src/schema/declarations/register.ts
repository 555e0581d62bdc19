/**
 * Add `typeMap: Prisma.TypeMap` to this interface, and a misspelt model or field in a declaration
 * fails to compile. Without it names are checked at start.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled by module augmentation
export interface Register {}

type Models = Register extends { typeMap: { model: infer Known } } ? Known : undefined

type NamesIn<Model, Part extends 'scalars' | 'objects'> = Model extends keyof Models
  ? Models[Model] extends { payload: Record<Part, infer Fields> }
    ? keyof Fields & string
    : never
  : string

export type ModelName = Models extends undefined ? string : keyof Models & string
export type ColumnName<Model> = NamesIn<Model, 'scalars'>
export type RelationName<Model> = NamesIn<Model, 'objects'>
export type FieldName<Model> = ColumnName<Model> | RelationName<Model>
