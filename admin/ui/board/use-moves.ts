import { useState } from 'react'
import type { ActionView, FieldView, ModelView, RecordView } from '../../protocol/protocol.js'
import { errorsOf, post, refusalOf } from '../base/api.js'
import { notify } from '../base/notify.js'
import { recordPath } from '../base/paths.js'
import { allows } from '../base/state.js'
import { refresh } from '../base/use-answer.js'

/** A column of the board. Null is for the records that have no value. */
export interface Lane {
  value: string | null
  label: string
}

export interface Moves {
  mayMove: (record: RecordView, to: Lane) => boolean
  move: (record: RecordView, to: Lane) => void
  /** The card that was moved last, and the column it left. It takes the focus where it arrives. */
  moved?: { id: string; from: string | null }
  /** An action that has something to ask first. */
  asking?: { action: ActionView; record: RecordView }
  endAsking: () => void
}

export function laneOf({ params }: RecordView, { name }: FieldView): string | null {
  const value = params[name] ?? null
  return value === null ? null : String(value)
}

/** A move is the declared action, or else an edit of the field. */
export function useMoves(model: ModelView, field: FieldView): Moves {
  const [moved, setMoved] = useState<Moves['moved']>()
  const [asking, setAsking] = useState<Moves['asking']>()
  const nameFor = ({ value }: Lane): string | undefined =>
    Object.entries(model.board?.moves ?? {}).find(([key]) => key === value)?.[1]
  const actionFor = (to: Lane): ActionView | undefined =>
    model.actions.find(({ name, component }) => name === nameFor(to) && !component)
  const mayMove = (record: RecordView, to: Lane): boolean => {
    if (laneOf(record, field) === to.value) return false
    if (nameFor(to)) return allows(record, actionFor(to)?.name ?? '')
    return !!model.editsBoard && allows(record, 'edit')
  }
  const move = async (record: RecordView, to: Lane): Promise<void> => {
    const action = actionFor(to)
    setMoved({ id: record.id, from: laneOf(record, field) })
    if (action && (action.inputs.length > 0 || action.guard || action.hasPreview))
      return setAsking({ action, record })
    const value = field.type === 'boolean' && to.value !== null ? to.value === 'true' : to.value
    const edit = { [field.name]: value, _base: { [field.name]: record.params[field.name] ?? null } }
    const path = recordPath(model.name, record.id, action?.name ?? 'edit')
    const answer = await post(path, action ? {} : edit)
    const refusal = refusalOf(answer)
    const message = Object.values(errorsOf(answer)).join(' ') || refusal
    notify(refusal && message ? { type: 'error', message } : answer.notice)
    refresh()
  }
  return {
    ...{ mayMove, moved, asking },
    move: (record, to) => void move(record, to),
    endAsking: () => setAsking(undefined),
  }
}
