import { Refusal } from '../base/refusal.js'
import { inSentence, listed } from '../base/words.js'
import type { Context } from '../schema/declarations/context.js'
import type { RowShape } from '../schema/declarations/define-action.js'
import type { FieldDescription, Value, Values } from '../schema/declarations/description.js'
import { describeInputs } from './describe-inputs.js'
import { checkPresent, parseInput, type Input } from './parse-changes.js'

const MOST_ROWS = 500

/** Reads JSON that is a list of rows, and names the first few cells at fault. */
export function parseRows(
  context: Context,
  { shape, required }: { shape: RowShape; required: boolean },
  json: string,
): Values[] {
  const given: unknown = JSON.parse(json)
  if (!Array.isArray(given) || !given.every(isRow)) {
    throw new Refusal(`Give a list of rows, each with ${listed(Object.keys(shape))}.`)
  }
  if (given.length > MOST_ROWS) throw new Refusal(`Give at most ${MOST_ROWS} rows.`)
  if (given.length === 0 && required) throw new Refusal('Add at least one row.')
  const faults: string[] = []
  const rows = given.map((row, index) =>
    parseRow(context, shape, row, (fault) => faults.push(`Row ${index + 1}, ${fault}`)),
  )
  if (faults.length > 0) throw new Refusal(faults.slice(0, 5).join(' '))
  return rows
}

function isRow(row: unknown): row is Input {
  return typeof row === 'object' && row !== null && !Array.isArray(row)
}

function parseRow(
  context: Context,
  shape: RowShape,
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
