import { humanize, plural } from '../../base/words.js'
import { identifier } from '../../database/sql.js'
import type { ModelDeclaration } from '../declarations/define-model.js'
import { describeColumn, helpOf, OWN_UUID } from './columns.js'
import type { Datamodel, PrismaModel } from './datamodel.js'
import type { Column, Field, Model, Reference } from './model.js'
import { describeRelation } from './relations.js'

/** What the schema alone says about a model. */
export function describeModel(
  source: PrismaModel,
  declaration: ModelDeclaration,
  { datamodel, defaultSchema }: { datamodel: Datamodel; defaultSchema: string },
): Model {
  const scalars = source.fields.filter(({ kind }) => kind !== 'object')
  const columns = new Map(scalars.map((field) => [field.name, describeColumn(field, datamodel)]))
  const uniques = uniquesOf(source, columns)
  const key = uniques.find((unique) => unique.columns.every((column) => !column.nullable))
  const label = declaration.label ?? humanize(source.name)
  const schemaName = source.schema ?? defaultSchema
  const tableName = source.dbName ?? source.name
  const model: Model = {
    name: source.name,
    label,
    pluralLabel: declaration.pluralLabel ?? plural(label),
    help: helpOf(source.documentation),
    schemaName,
    tableName,
    table: identifier(schemaName, tableName),
    isView: source.isView,
    key:
      key?.columns ??
      uniques[0]?.columns ??
      [...columns.values()].filter((c) => c.sortable && !c.isList),
    keyName: key?.name ?? '',
    columns,
    references: new Map(),
    fields: new Map(),
    children: new Map(),
    uniques: uniques.map((unique) => unique.columns),
    title: [],
    list: [],
    search: [],
    declaration,
  }
  for (const field of source.fields) {
    const part =
      columns.get(field.name) ??
      describeRelation(field, { datamodel, model: source, columns, defaultSchema })
    if (part && 'via' in part) model.children.set(part.name, part)
    else if (part) addField(model, part)
  }
  settleKeys(model)
  return model
}

function uniquesOf(
  source: PrismaModel,
  columns: Map<string, Column>,
): { name: string; columns: Column[] }[] {
  const single = (test: 'isId' | 'isUnique'): PrismaModel['uniqueIndexes'] =>
    source.fields.filter((field) => field[test]).map(({ name }) => ({ name, fields: [name] }))
  const primary = source.primaryKey ? [source.primaryKey] : single('isId')
  return [...primary, ...single('isUnique'), ...source.uniqueIndexes]
    .filter(({ fields }) => fields.every((name) => columns.has(name)))
    .map(({ name, fields }) => ({
      name: fields.length === 1 ? fields.join() : (name ?? fields.join('_')),
      columns: fields.flatMap((field) => columns.get(field) ?? []),
    }))
}

function addField(model: Model, field: Field): void {
  model.fields.set(field.name, field)
  if (field.kind === 'reference') model.references.set(field.name, field)
}

/** A foreign key is shown as its reference, and a key is given once. */
function settleKeys(model: Model): void {
  const references: Reference[] = [...model.references.values()]
  const foreign = references.flatMap(({ from }) => from)
  for (const column of foreign) model.fields.delete(column.name)
  for (const column of [...model.key, ...foreign]) {
    // Bytes in a key must be read whole, which PostgreSQL does as hex text.
    if (column.type === 'bytes') Object.assign(column, { type: 'text', sortable: true })
  }
  for (const column of model.key) if (column.editable === 'always') column.editable = 'onCreate'
  const [only] = model.key
  if (model.key.length === 1 && only?.type === 'uuid' && only.required && !foreign.includes(only)) {
    const help = only.help ?? 'Leave it empty to get a random one.'
    Object.assign(only, { required: false, generator: OWN_UUID, help })
  }
  for (const reference of references) {
    if (reference.from.every((column) => model.key.includes(column)))
      reference.editable = 'onCreate'
  }
}
