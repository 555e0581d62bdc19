import type { ReactNode } from 'react'
import { useNavigate } from 'react-router-dom'
import type { ActionView, ListAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import { ActionButtons } from '../actions/action-buttons.js'
import { DeleteButton } from '../actions/delete-button.js'
import { offers } from '../actions/extras.js'
import { modelPath, recordPath } from '../base/paths.js'
import { allows, findModel } from '../base/state.js'
import { useAnswer } from '../base/use-answer.js'
import { lastList } from '../list/last-list.js'
import type { Shown } from './details.js'

const LOCK_ACTIONS = ['lock', 'releaseLock']

export function RecordActions({ model, record }: Shown): ReactNode {
  const navigate = useNavigate()
  const main = model.header?.actions
  const own = actionsFor(model, record)
  const pathOf = (action: string): string => recordPath(model.name, record.id, action)
  const deletion = allows(record, 'delete') &&
    offers(model, 'delete') && {
      model,
      path: pathOf('delete'),
      onDone: () => navigate(lastList(model).to, { replace: true }),
    }
  if (!main) {
    return (
      <>
        <ActionButtons actions={own} pathOf={pathOf} subject={record.title} />
        {deletion && <DeleteButton {...deletion} />}
      </>
    )
  }
  const first = main.flatMap((name) => own.filter((action) => action.name === name))
  return (
    <ActionButtons
      actions={[...first, ...own.filter((action) => !first.includes(action))]}
      {...{ pathOf, subject: record.title, buttons: first.length }}
      deletion={deletion || undefined}
    >
      {model.related.map(({ name, model: child, via }) => {
        const names = main
          .filter((path) => path.startsWith(`${name}.`))
          .map((path) => path.slice(name.length + 1))
        const owner = findModel(child)
        return (
          owner &&
          names.length > 0 && <RowActions key={name} {...{ owner, via, names }} id={record.id} />
        )
      })}
    </ActionButtons>
  )
}

interface RowActionsProps {
  owner: ModelView
  via: string
  id: string
  names: string[]
}

/** Where several rows offer the actions, each has a menu under its title. */
function RowActions({ owner, via, id, names }: RowActionsProps): ReactNode {
  const { answer } = useAnswer<ListAnswer>(
    modelPath(owner.name, 'list', { [`filters.${via}`]: id }),
  )
  const offered = (row: RecordView): ActionView[] =>
    names.flatMap((name) => actionsFor(owner, row).filter((action) => action.name === name))
  const rows = answer?.records.filter((row) => offered(row).length > 0) ?? []
  return rows.map((row) => (
    <ActionButtons
      key={row.id}
      actions={offered(row)}
      pathOf={(action) => recordPath(owner.name, row.id, action)}
      subject={row.title}
      buttons={rows.length === 1 ? names.length : 0}
      menuLabel={row.title.replace(`${row.populated[via]?.title} · `, '')}
    />
  ))
}

function actionsFor(model: ModelView, record: RecordView): ActionView[] {
  return model.actions.filter(
    ({ name, places }) =>
      places.includes('record') && allows(record, name) && !LOCK_ACTIONS.includes(name),
  )
}
