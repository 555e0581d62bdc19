import { isDeepStrictEqual } from 'node:util'
import { Refusal } from '../base/refusal.js'
import { inSentence, listed } from '../base/words.js'
import type { Column, Model } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'
import type {
  FieldDeclaration,
  ModelDeclaration,
  SaveContext,
} from '../schema/declarations/define-model.js'
import type { FieldDescription, Value, Values } from '../schema/declarations/description.js'
import { describeInputs } from '../values/inputs.js'
import { checkPresent, parseInput, type Input } from '../values/parse-changes.js'
import { ruleColumn } from './rule-column.js'

type Shape = NonNullable<FieldDeclaration['rows']>

const MOST_ROWS = 500

export function jsonRows(model: Model): Partial<ModelDeclaration> {
  const tables = Object.entries(model.declaration.fields ?? {}).flatMap(([name, field]) =>
    field?.rows ? [{ column: ruleColumn('rows', model, name, ['json']), shape: field.rows }] : [],
  )
  if (tables.length === 0) return {}
  return {
    beforeSave(context) {
      for (const { column, shape } of tables) tidy(context, column, shape)
    },
  }
}

/** Replaces what was typed by its parsed form. Rows that then equal the stored ones are no change. */
function tidy(context: SaveContext, { name, required }: Column, shape: Shape): void {
  const { changes, before } = context
  if (typeof changes[name] !== 'string') return
  const given: unknown = JSON.parse(changes[name])
  const refusal = (sentence: string): Refusal => Refusal.ofFields({ [name]: sentence })
  if (!Array.isArray(given) || !given.every(isRow)) {
    throw refusal(`Give a list of rows, each with ${listed(Object.keys(shape))}.`)
  }
  if (given.length > MOST_ROWS) throw refusal(`Give at most ${MOST_ROWS} rows.`)
  if (given.length === 0 && required) throw refusal('Add at least one row.')
  const faults: string[] = []
  const rows = given.map((row, index) =>
    parseRow(context, shape, row, (fault) => faults.push(`Row ${index + 1}, ${fault}`)),
  )
  if (faults.length > 0) throw refusal(faults.slice(0, 5).join(' '))
  if (isDeepStrictEqual(rows, JSON.parse(String(before?.[name] ?? null))))
    Reflect.deleteProperty(changes, name)
  else changes[name] = JSON.stringify(rows)
}

function isRow(row: unknown): row is Input {
  return typeof row === 'object' && row !== null && !Array.isArray(row)
}

function parseRow(
  context: Context,
  shape: Shape,
  row: Input,
  report: (fault: string) => void,
): Values {
  for (const name of Object.keys(row)) {
    if (!Object.hasOwn(shape, name)) report(`"${name.slice(0, 50)}": There is no such column.`)
  }
  const values: Values = {}
  for (const field of describeInputs(shape)) {
    try {
      values[field.name] = parseCell(context, field, row, shape[field.name] ?? {})
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      report(`${inSentence(field.label)}: ${error.message}`)
    }
  }
  return values
}

function parseCell(
  context: Context,
  field: FieldDescription,
  row: Input,
  { min = -Infinity, max = Infinity }: { min?: number; max?: number },
): Value {
  const given = Object.hasOwn(row, field.name) ? row[field.name] : field.initial
  const value = checkPresent(field, parseInput(context, field, given))
  if (value !== null && Number(value) < min) throw new Refusal(`Enter ${min} or more.`)
  if (value !== null && Number(value) > max) throw new Refusal(`Enter ${max} or less.`)
  return value
}
