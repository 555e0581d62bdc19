import { Refusal } from '../../base/refusal.js'
import { humanize } from '../../base/words.js'
import type { InBulk } from '../declarations/define-model.js'
import { aggregateField, aggregateParts } from './aggregate.js'
import type { Catalog, Column, Model } from './model.js'
import { columnNamed, modelNamed } from './row.js'

const SECRET_HELP = 'Stored exactly as typed, and never shown again.'

/** Applies what a declaration says about fields, and adds the computed ones. */
export function applyDeclaredFields(catalog: Pick<Catalog, 'models'>, model: Model): void {
  const { fields = {}, computed = {}, rollups = {} } = model.declaration
  for (const [name, declared = {}] of Object.entries(fields)) {
    const field = model.fields.get(name) ?? model.columns.get(name) ?? model.children.get(name)
    if (!field) throw new Refusal(`${model.name} has no field named "${name}".`)
    const { hidden, secret, narrow: _narrow, rows: _rows, ...options } = declared
    Object.assign(field, options, secret === undefined ? {} : { isSecret: secret })
    if ('via' in field) field.isHidden = hidden
    else if (hidden) model.fields.delete(name)
  }
  for (const [name, aggregate] of Object.entries(rollups)) {
    if (aggregate) aggregateParts(catalog, model, aggregate)
    columnNamed(model, name).editable = 'never'
  }
  for (const column of model.columns.values()) if (column.isSecret) keepSecret(model, column)
  for (const [name, declared] of Object.entries(computed)) {
    if (model.fields.has(name) || model.columns.has(name) || model.children.has(name)) {
      throw new Refusal(`The computed field ${model.name}.${name} has the name of a stored one.`)
    }
    const { label = humanize(name), help, widget, currency, choices } = declared
    const expression = 'sql' in declared ? declared : aggregateField(catalog, model, declared)
    for (const read of ('reads' in declared && declared.reads) || []) modelNamed(catalog, read)
    if (expression.inBulk) checkInBulk(model, name, expression.inBulk)
    model.fields.set(name, {
      ...expression,
      kind: 'computed',
      name,
      label,
      help,
      widget,
      currency,
      choices,
      isList: false,
      nullable: true,
      required: false,
      editable: 'never',
      sortable: expression.type !== 'json',
      filterable: true,
    })
  }
}

function checkInBulk(model: Model, name: string, { over }: InBulk): void {
  const subject = `"inBulk" of ${model.name}.${name}`
  if (model.key.length > 1) throw new Refusal(`${subject} needs a key of one column.`)
  if (over !== undefined && !model.children.has(over)) {
    throw new Refusal(`${subject} needs a related list named "${over}".`)
  }
}

/** A secret stays in the form for a new record only where the record needs one. */
function keepSecret(model: Model, column: Column): void {
  if (!column.required) model.fields.delete(column.name)
  Object.assign(column, {
    widget: 'secret',
    help: column.help ?? SECRET_HELP,
    initial: undefined,
    editable: 'onCreate',
    sortable: false,
    filterable: false,
  })
}
