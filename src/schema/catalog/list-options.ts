import { Refusal } from '../../base/refusal.js'
import type { Field, Model } from './model.js'
import { shownField } from './presentation.js'

/** Refuses at the start what a list could not show. */
export function checkListOptions(model: Model): void {
  const { editInList = [], calendar, board, actions = {} } = model.declaration
  const check = (
    option: string,
    name: string,
    fits: (field: Field) => boolean,
    kind: string,
  ): void => {
    if (typeof name === 'string' && fits(shownField(model, name))) return
    throw new Refusal(`"${option}" of ${model.name} needs ${kind}, which "${name}" is not.`)
  }
  for (const name of editInList)
    check('editInList', name, isEditedInList, 'a field that staff can edit, other than a file')
  if (calendar) {
    check('calendar.from', calendar.from, isDay, 'a date or an instant')
    if (calendar.to !== undefined) check('calendar.to', calendar.to, isDay, 'a date or an instant')
  }
  if (!board) return
  check('board.by', board.by, isStatus, 'a field with choices, or a yes or no')
  const values = shownField(model, board.by).choices?.map(({ value }) => value) ?? ['true', 'false']
  for (const [value, action] of Object.entries(board.moves ?? {})) {
    if (!values.includes(value))
      throw new Refusal(`The board of ${model.name} has no column "${value}" to move to.`)
    const declared = actions[action]
    if (!declared || !('on' in declared) || declared.on !== 'record')
      throw new Refusal(`${model.name} has no record action named "${action}" for its board.`)
  }
}

export function isEditedInList({ editable, type }: Field): boolean {
  return editable === 'always' && type !== 'bytes'
}

export function isMoney({ currency, isList, type }: Field): boolean {
  return !!currency && !isList && ['integer', 'bigint', 'float', 'decimal'].includes(type)
}

function isDay({ type, isList }: Field): boolean {
  return !isList && (type === 'date' || type === 'instant')
}

function isStatus({ type, choices, isList }: Field): boolean {
  return !isList && (type === 'boolean' || !!choices)
}
