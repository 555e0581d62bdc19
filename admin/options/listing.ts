// A list's declarations, less what AdminJS's options rule out.
import { Refusal } from '../../src/base/refusal.js'
import { isEditedInList, isMoney } from '../../src/schema/catalog/list-options.js'
import type { Field, Model } from '../../src/schema/catalog/model.js'
import { shownField, shownFields } from '../../src/schema/catalog/presentation.js'
import type { Listing } from '../protocol/list-protocol.js'
import { isPlaced, propertiesOf } from './placement.js'
import { actionIn, hooksIn } from './rules.js'

export function listingOf(model: Model): Listing {
  const { editInList = [], calendar, board } = model.declaration
  const namesOf = (test: (field: Field) => boolean): string[] | undefined => {
    const fields = shownFields(model).filter(test)
    return fields.length > 0 ? fields.map(({ name }) => name) : undefined
  }
  const isThere = (name?: string): boolean => name === undefined || model.fields.has(name)
  // A handler may list other rows than those that would be added up or counted.
  const isOurs = hooksIn(actionIn(model.adminjs, 'list').handler).length === 0
  const hasBoard = isOurs && board && isThere(board.by)
  return {
    unlisted: namesOf(({ name }) => !isListable(model, name)),
    summed: namesOf((field) => isOurs && isMoney(field) && isListable(model, field.name)),
    editInList: namesOf((field) => editInList.includes(field.name) && needsNoForm(model, field)),
    calendar: isOurs && isThere(calendar?.from) && isThere(calendar?.to) ? calendar : undefined,
    board: hasBoard ? board : undefined,
    editsBoard: (hasBoard && needsNoForm(model, shownField(model, board.by))) || undefined,
  }
}

export function isListable(model: Model, name: string): boolean {
  return model.list.includes(name) || isPlaced(model, name, 'list') !== false
}

/** The fields in a request's `a,b`, which must be ones that the list can show. */
export function listedFields(model: Model, names: string): Field[] {
  return [...new Set(names.split(',').filter(Boolean))].map((name) => {
    const field = shownField(model, name)
    if (isListable(model, name)) return field
    throw new Refusal(`"${name}" is not a column of this list.`)
  })
}

/** A developer's form, question or editor is not passed by. */
function needsNoForm(model: Model, field: Field): boolean {
  const { component, guard } = actionIn(model.adminjs, 'edit')
  const editor = propertiesOf(model).get(field.name)?.components?.edit
  return isEditedInList(field) && !component && !guard && !editor
}
