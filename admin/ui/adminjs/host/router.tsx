import { useRef, useState, type ReactNode } from 'react'
import { createPath, Route, Router, Routes, type Navigator, type To } from 'react-router-dom'
import type { Navigation } from '../contract.js'

/** AdminJS's own, for `useParams`. */
const PATHS = [
  '/pages/:pageName',
  '/resources/:resourceId',
  '/resources/:resourceId/actions/:actionName',
  '/resources/:resourceId/bulk/:actionName',
  '/resources/:resourceId/records/:recordId/:actionName',
]

interface RouterProps {
  navigation: Navigation
  rootPath: string
  children: ReactNode
}

/** Components link to whole addresses, which Duebook's router would put below its root again. */
export function AdminJsRouter({ navigation, rootPath, children }: RouterProps): ReactNode {
  const latest = useRef(navigation)
  latest.current = navigation
  const [navigator] = useState<Navigator>(() => ({
    createHref: textOf,
    go: (steps) => latest.current.go(steps),
    push: (to, state: unknown) => latest.current.go(textOf(to), { state }),
    replace: (to, state: unknown) => latest.current.go(textOf(to), { state, replace: true }),
  }))
  const root = rootPath.replace(/\/$/, '')
  return (
    <Router location={navigation.location} navigator={navigator}>
      <Routes>
        {[...PATHS.map((path) => root + path), '*'].map((path) => (
          <Route key={path} path={path} element={children} />
        ))}
      </Routes>
    </Router>
  )
}

function textOf(to: To): string {
  return typeof to === 'string' ? to : createPath(to)
}
