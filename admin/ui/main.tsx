import './styles/index.css'
import { createRoot } from 'react-dom/client'
import { createBrowserRouter, RouterProvider } from 'react-router-dom'
import { state } from './base/state.js'
import { Crashed, NotFound } from './components/dead-ends.js'
import { HomeScreen } from './home/home-screen.js'
import { Layout } from './layout/layout.js'
import { applyTheme } from './layout/theme.js'
import { GivenDashboard, GivenPage } from './navigation/given-pages.js'
import { ModelRoutes } from './navigation/model-routes.js'
import { screens } from './navigation/screens.js'

const pages = [
  {
    path: '/',
    element: state.dashboard ? <GivenDashboard component={state.dashboard} /> : <HomeScreen />,
  },
  { path: '/resources/:model/*', Component: ModelRoutes },
  { path: '/pages/:name', Component: GivenPage },
  ...screens.map(({ path, Component }) => ({ path, Component })),
  { path: '*', Component: NotFound },
]
const router = createBrowserRouter(
  [{ Component: Layout, children: [{ ErrorBoundary: Crashed, children: pages }] }],
  { basename: state.rootPath || '/' },
)

applyTheme()
createRoot(document.getElementById('app')!).render(<RouterProvider router={router} />)
