import type { ReactNode } from 'react'
import { state } from '../base/state.js'

/** One of Feather's icons that the config names. The server sends the SVG of those alone. */
export function GivenIcon({ name, or = null }: { name?: string; or?: ReactNode }): ReactNode {
  const shapes = name && state.icons[name]
  if (!shapes) return or
  return (
    <svg
      className="icon given"
      viewBox="0 0 24 24"
      aria-hidden="true"
      dangerouslySetInnerHTML={{ __html: shapes }}
    />
  )
}
