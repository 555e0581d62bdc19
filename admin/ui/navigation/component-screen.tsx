import { useEffect, useState, type ReactNode } from 'react'
import { useLocation } from 'react-router-dom'
import type { ActionAnswer, ActionPlace, ModelView } from '../../protocol/protocol.js'
import { ActionComponent } from '../adminjs/hosted.js'
import { get, refusalOf } from '../base/api.js'
import { modelPath, pathOfRecord, recordPath } from '../base/paths.js'
import { allows } from '../base/state.js'
import { counted, inSentence, t } from '../base/translate.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { lastList } from '../list/last-list.js'
import { ActionButtons } from '../actions/action-buttons.js'
import { DeleteButton } from '../actions/delete-button.js'
import { MainLink, offers } from '../actions/extras.js'

interface ComponentScreenProps {
  model: ModelView
  place: ActionPlace
  name: string
  title: string
  component: string
  hasHeader: boolean
  onDone: () => void
}

export function titleOf(model: ModelView, action: string): string {
  if (action === 'new') return t('New {thing}', { thing: inSentence(model.label) })
  if (action === 'edit' || action === 'bulkEdit') return t('Edit')
  if (action === 'delete' || action === 'bulkDelete') return t('Delete')
  return action === 'show' ? model.label : model.pluralLabel
}

/** A developer's component as an action's screen, under Duebook's heading. */
export function ComponentScreen(props: ComponentScreenProps): ReactNode {
  const { model, place, name, title, component, hasHeader, onDone } = props
  const answer = useOpening(place)
  const { record, records } = answer ?? {}
  const isReady = place === 'resource' || !!(place === 'record' ? record?.id : records)
  const subject = record?.id && name !== 'show' && record
  const trail = [
    ...(name === 'list' ? [] : [lastList(model)]),
    ...(subject ? [{ label: subject.title, to: pathOfRecord(model, subject) }] : []),
  ]
  const error = answer && (refusalOf(answer) ?? t('This page could not be shown'))
  return (
    <div className={hasHeader ? undefined : 'headless'}>
      <Page
        title={(name === 'show' && record?.title) || title}
        help={records && t('{things} selected', { things: counted(records.length, model) })}
        trail={trail}
        actions={<Onward {...{ model, name, record, onDone }} />}
      >
        {isReady ? (
          <ActionComponent {...{ model, component, record, records }} action={name} />
        ) : (
          <Pending error={error} />
        )}
      </Page>
    </div>
  )
}

/** As in AdminJS, the action's GET gives the records. It is asked once: it runs a user's handler. */
function useOpening(place: ActionPlace): ActionAnswer | undefined {
  const { pathname, search } = useLocation()
  const [path] = useState(pathname + search)
  const [answer, setAnswer] = useState<ActionAnswer>()
  useEffect(() => {
    if (place !== 'resource') void get(path).then(setAnswer)
  }, [place, path])
  return answer
}

type OnwardProps = Pick<ComponentScreenProps, 'model' | 'name' | 'onDone'> &
  Pick<ActionAnswer, 'record'>

/** A component in the place of a list or a record's page keeps the way to the other actions. */
function Onward({ model, name, record, onDone }: OnwardProps): ReactNode {
  if (name === 'list') {
    return (
      <>
        <ActionButtons
          actions={model.actions.filter(({ places }) => places.includes('resource'))}
          pathOf={(action) => modelPath(model.name, action)}
        />
        {model.can.create && offers(model, 'new') && (
          <MainLink model={model} action="new" to={modelPath(model.name, 'new')} icon="plus">
            {titleOf(model, 'new')}
          </MainLink>
        )}
      </>
    )
  }
  if (name !== 'show' || !record) return null
  const pathOf = (action: string): string => recordPath(model.name, record.id, action)
  return (
    <>
      <ActionButtons
        actions={model.actions.filter(
          (action) => action.places.includes('record') && allows(record, action.name),
        )}
        pathOf={pathOf}
        subject={record.title}
      />
      {allows(record, 'delete') && (
        <DeleteButton model={model} path={pathOf('delete')} onDone={onDone} />
      )}
      {allows(record, 'edit') && offers(model, 'edit') && (
        <MainLink model={model} action="edit" to={pathOfRecord(model, record, 'edit')} icon="edit">
          {t('Edit')}
        </MainLink>
      )}
    </>
  )
}
