import type { ReactNode } from 'react'
import type { Tone } from '../../../src/schema/declarations/description.js'

export function Badge({
  tone,
  children,
}: {
  tone?: Tone | 'busy'
  children: ReactNode
}): ReactNode {
  return <span className={`badge ${tone ?? 'neutral'}`}>{children}</span>
}
