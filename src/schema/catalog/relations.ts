import { humanize } from '../../base/words.js'
import { identifier } from '../../database/sql.js'
import { helpOf } from './columns.js'
import type { Datamodel, PrismaField, PrismaModel } from './datamodel.js'
import type { Children, Column, Links, Reference } from './model.js'

export interface RelationSite {
  datamodel: Datamodel
  model: PrismaModel
  columns: Map<string, Column>
  defaultSchema: string
}

const LONGEST_NAME = 63

export function describeRelation(
  field: PrismaField,
  site: RelationSite,
): Reference | Links | Children | undefined {
  if (field.relationFromFields?.length) return describeReference(field, site.columns)
  const other = site.datamodel.models.find(({ name }) => name === field.type)
  const opposite = other?.fields.find(
    (candidate) =>
      candidate !== field &&
      candidate.relationName === field.relationName &&
      candidate.type === site.model.name,
  )
  if (!other || !opposite) return undefined
  if (field.isList && opposite.isList) return describeLinks(field, opposite, other, site)
  const label = humanize(field.name)
  return { name: field.name, label, model: other.name, via: opposite.name, isSingle: !field.isList }
}

function describeReference(
  field: PrismaField,
  columns: Map<string, Column>,
): Reference | undefined {
  const from = (field.relationFromFields ?? []).flatMap((name) => columns.get(name) ?? [])
  if (from.length !== field.relationToFields?.length) return undefined
  return {
    ...relationBase(field),
    kind: 'reference',
    help: helpOf(field.documentation) ?? from[0]?.help,
    nullable: !field.isRequired,
    required: field.isRequired && from.some((column) => column.required),
    sortable: true,
    from,
    to: field.relationToFields,
    onDelete: field.relationOnDelete ?? (field.isRequired ? 'Restrict' : 'SetNull'),
  }
}

/** Prisma puts the model that sorts first in column A; in a self-relation, the field that does. */
function describeLinks(
  field: PrismaField,
  opposite: PrismaField,
  other: PrismaModel,
  { model, defaultSchema }: RelationSite,
): Links {
  const isFirst = model === other ? field.name < opposite.name : model.name < other.name
  const joinTableName = `_${field.relationName}`.slice(0, LONGEST_NAME)
  return {
    ...relationBase(field),
    kind: 'links',
    help: helpOf(field.documentation),
    nullable: false,
    required: false,
    sortable: false,
    joinTableName,
    joinTable: identifier((isFirst ? model : other).schema ?? defaultSchema, joinTableName),
    ownColumn: isFirst ? 'A' : 'B',
    targetColumn: isFirst ? 'B' : 'A',
  }
}

function relationBase({
  name,
  type,
  isList,
}: PrismaField): Pick<
  Reference,
  'name' | 'label' | 'type' | 'target' | 'isList' | 'editable' | 'filterable'
> {
  const label = humanize(name)
  return {
    name,
    label,
    type: 'reference',
    target: type,
    isList,
    editable: 'always',
    filterable: true,
  }
}
