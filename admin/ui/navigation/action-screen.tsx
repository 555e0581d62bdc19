import { useState, type ReactNode } from 'react'
import { useLocation, useNavigate } from 'react-router-dom'
import type { ActionPlace, ModelView } from '../../protocol/protocol.js'
import { pathEvenIfHidden } from '../base/paths.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { NotFound } from '../components/dead-ends.js'
import { Dialog } from '../components/dialog.js'
import { SidePanel } from '../components/side-panel.js'
import { lastList } from '../list/last-list.js'
import { ActionDialog } from '../actions/action-dialog.js'
import { ComponentScreen, titleOf } from './component-screen.js'
import { extrasOf } from '../actions/extras.js'

interface ActionScreenProps {
  model: ModelView
  place: ActionPlace
  name: string
  id: string
  /** Duebook's own screen for this action, if it has one. */
  ours?: ReactNode
  /** What shows behind a drawer or a question. */
  behind: ReactNode
}

const PLACES: Record<string, ActionPlace | undefined> = {
  delete: 'record',
  bulkDelete: 'bulk',
  bulkEdit: 'bulk',
}

/** What stands at an action's address. Opening it never runs an action that has no component. */
export function ActionScreen(props: ActionScreenProps): ReactNode {
  const { model, place, name, id, ours, behind } = props
  const navigate = useNavigate()
  const { pathname, search, key } = useLocation()
  const [isConfirmed, setConfirmed] = useState(false)
  const action = model.actions.find((each) => each.name === name && each.places.includes(place))
  const extras = action ?? (ours || PLACES[name] === place ? extrasOf(model, name) : {})
  const { component, guard, showInDrawer } = extras
  const title = extras.label ?? titleOf(model, name)
  const isOfRecord = place === 'record' && name !== 'show' && name !== 'delete'
  const above = isOfRecord ? pathEvenIfHidden(model, id) : lastList(model).to
  const goUp = (): void => navigate(name === 'list' ? '/' : above, { replace: true })
  const goBack = (): void => (key === 'default' ? goUp() : navigate(-1))

  if (!component && !ours) {
    if (!action || action.download) return <NotFound />
    return (
      <>
        {behind}
        <ActionDialog action={action} path={pathname + search} onClose={goUp} />
      </>
    )
  }
  if (guard && !isConfirmed) {
    return (
      <Dialog title={title} onClose={goBack}>
        <div className="stack">
          <p>{guard}</p>
          <footer>
            <Button onClick={goBack}>{t('Back')}</Button>
            <Button kind="primary" onClick={() => setConfirmed(true)}>
              {title}
            </Button>
          </footer>
        </div>
      </Dialog>
    )
  }
  const screen = component ? (
    <ComponentScreen
      {...{ model, place, name, title, component }}
      hasHeader={!extras.hideActionHeader}
      onDone={goUp}
    />
  ) : extras.hideActionHeader ? (
    <div className="headless">{ours}</div>
  ) : (
    ours
  )
  if (!showInDrawer || name === 'list') return screen
  return (
    <SidePanel label={title} behind={behind} onClose={goBack}>
      {screen}
    </SidePanel>
  )
}
