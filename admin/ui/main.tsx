import './styles/index.css'
import type { ComponentType, ReactNode } from 'react'
import { createRoot } from 'react-dom/client'
import { createBrowserRouter, RouterProvider, useLocation, useParams } from 'react-router-dom'
import type { ModelView } from '../protocol/protocol.js'
import { findModel, state } from './base/state.js'
import { Crashed, NotFound } from './components/dead-ends.js'
import { EditScreen } from './form/edit-screen.js'
import { NewScreen } from './form/new-screen.js'
import { HomeScreen } from './home/home-screen.js'
import { ImportScreen } from './import/import-screen.js'
import { Layout } from './layout/layout.js'
import { applyTheme } from './layout/theme.js'
import { ListScreen } from './list/list-screen.js'
import { screens } from './navigation/screens.js'
import { RecordScreen } from './record/record-screen.js'

type ModelScreen = ComponentType<{ model: ModelView; id: string }>

function OfModel({ Screen }: { Screen: ModelScreen }): ReactNode {
  const { model: name, id = '' } = useParams()
  const { pathname } = useLocation()
  const model = findModel(name)
  return model ? <Screen key={pathname} model={model} id={id} /> : <NotFound />
}

const pages = [
  { path: '/', Component: HomeScreen },
  { path: '/resources/:model', element: <OfModel Screen={ListScreen} /> },
  { path: '/resources/:model/actions/list', element: <OfModel Screen={ListScreen} /> },
  { path: '/resources/:model/actions/import', element: <OfModel Screen={ImportScreen} /> },
  { path: '/resources/:model/actions/new', element: <OfModel Screen={NewScreen} /> },
  { path: '/resources/:model/records/:id/show', element: <OfModel Screen={RecordScreen} /> },
  { path: '/resources/:model/records/:id/edit', element: <OfModel Screen={EditScreen} /> },
  ...screens.map(({ path, Component }) => ({ path, Component })),
  { path: '*', Component: NotFound },
]
const router = createBrowserRouter(
  [{ Component: Layout, children: [{ ErrorBoundary: Crashed, children: pages }] }],
  { basename: state.rootPath || '/' },
)

applyTheme()
createRoot(document.getElementById('app')!).render(<RouterProvider router={router} />)
