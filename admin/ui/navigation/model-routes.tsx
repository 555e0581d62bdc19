import type { ComponentType, ReactNode } from 'react'
import { Navigate, Route, Routes, useLocation, useParams } from 'react-router-dom'
import type { ActionPlace, ModelView } from '../../protocol/protocol.js'
import { ActionScreen } from './action-screen.js'
import { extrasOf } from '../actions/extras.js'
import { findModel, state } from '../base/state.js'
import { NotFound } from '../components/dead-ends.js'
import { EditScreen } from '../form/edit-screen.js'
import { NewScreen } from '../form/new-screen.js'
import { ImportScreen } from '../import/import-screen.js'
import { lastList } from '../list/last-list.js'
import { ListScreen } from '../list-screen/list-screen.js'
import { RecordScreen } from '../record/record-screen.js'

type ModelScreen = ComponentType<{ model: ModelView; id: string }>

const OURS = new Map<string, ModelScreen>([
  ['resource list', ListScreen],
  ['resource import', ImportScreen],
  ['resource new', NewScreen],
  ['record show', RecordScreen],
  ['record edit', EditScreen],
])

/** Everything below `/resources/:model`, at AdminJS's addresses. */
export function ModelRoutes(): ReactNode {
  const { model: name } = useParams()
  const { pathname, search } = useLocation()
  const model = state.models.find(({ resourceId }) => resourceId === name) ?? findModel(name)
  if (!model) return <NotFound />
  if (model.name !== name && !findModel(name)) {
    const path = pathname.replace(/^\/resources\/[^/]+/, `/resources/${model.name}`)
    return <Navigate replace to={path + search} />
  }
  const screen = (place: ActionPlace): ReactNode => (
    <OfAction key={pathname} model={findModel(name) ?? model} place={place} />
  )
  return (
    <Routes>
      <Route index element={screen('resource')} />
      <Route path="actions/:action" element={screen('resource')} />
      <Route path="records/:id/:action" element={screen('record')} />
      <Route path="bulk/:action" element={screen('bulk')} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  )
}

function OfAction({ model, place }: { model: ModelView; place: ActionPlace }): ReactNode {
  const { action: name = 'list', id = '' } = useParams()
  const Ours = OURS.get(`${place} ${name}`)
  return (
    <ActionScreen
      {...{ model, place, name, id }}
      ours={Ours && <Ours model={model} id={id} />}
      behind={<ListBehind model={model} />}
    />
  )
}

/** The list as staff left it, whatever the address says now. */
function ListBehind({ model }: { model: ModelView }): ReactNode {
  const { pathname } = useLocation()
  const search = /\?.*/.exec(lastList(model).to)?.[0] ?? ''
  if (model.single || extrasOf(model, 'list').component) return null
  return (
    <Routes location={{ pathname, search }}>
      <Route path="*" element={<ListScreen model={model} />} />
    </Routes>
  )
}
