import { useRef, useState } from 'react'
import type { ColumnsAnswer } from '../../protocol/list-protocol.js'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import { post } from '../base/api.js'
import { notify } from '../base/notify.js'
import { modelPath } from '../base/paths.js'
import { fieldsNamed } from '../base/state.js'
import { useAnswer } from '../base/use-answer.js'

export interface Columns {
  shown: FieldView[]
  offered: FieldView[]
  /** As an address has them. Null for the usual ones. */
  chosen: string | null
  isKnown: boolean
  choose: (names: string[] | null) => void
}

/** Those in the address, which a saved filter puts there, or else the person's own. */
export function useColumns(
  model: ModelView,
  query: URLSearchParams,
  onQuery: (query: URLSearchParams) => void,
): Columns {
  const path = modelPath(model.name, 'listColumns')
  const { answer, isLoading } = useAnswer<ColumnsAnswer>(path)
  const [changed, setChanged] = useState<ColumnsAnswer>()
  // One after the other, so that the last choice is the one that is kept.
  const saving = useRef(Promise.resolve())
  const offered = model.fields.filter(
    ({ name, widget, isVirtual }) =>
      model.listFields.includes(name) ||
      !(isVirtual || widget === 'secret' || widget === 'once' || model.unlisted?.includes(name)),
  )
  const chosen = query.get('columns') || ((changed ?? answer)?.chosen ?? null)
  const names = [...new Set(chosen?.split(','))]
  const known = fieldsNamed(model, names).filter((field) => offered.includes(field))
  const choose = (wanted: string[] | null): void => {
    const choice = { chosen: wanted?.join() ?? null }
    const address = new URLSearchParams([...query].filter(([key]) => key !== 'columns'))
    if (query.has('saved')) {
      address.set('columns', choice.chosen ?? model.listFields.join())
      return onQuery(address)
    }
    setChanged(choice)
    if (query.has('columns')) onQuery(address)
    saving.current = saving.current.then(async () => notify((await post(path, choice)).notice))
  }
  const shown = known.length > 0 ? known : fieldsNamed(model, model.listFields)
  return { shown, offered, chosen, choose, isKnown: !isLoading }
}
