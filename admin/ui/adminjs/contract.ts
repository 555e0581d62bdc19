// Between the screens and host/, which is bundled apart, with AdminJS's front end and the components.
import type { ComponentType, ReactNode } from 'react'
import type { LayoutElement, PropertyComponents } from '../../protocol/adminjs-protocol.js'
import type { ModelView, Notice, RecordView } from '../../protocol/protocol.js'

/** What components have handed to `onChange`, by property, with lists and objects whole. */
export type Handed = Record<string, unknown>

export interface Screens {
  models: ModelView[]
  language: string
  /** Duebook's words for the buttons that AdminJS has no translation of. */
  buttons: Record<string, string>
  notify: (notice: Notice) => void
}

/** Addresses are whole here, as AdminJS writes them: they begin with the root path. */
export interface Navigation {
  location: { pathname: string; search: string; hash: string; state: unknown; key: string }
  go: (to: string | number, options?: { replace?: boolean; state?: unknown }) => void
}

export interface ActionProps {
  model: ModelView
  action: string
  component: string
  record?: RecordView
  records?: RecordView[]
}

export interface PropertyProps {
  model: ModelView
  name: string
  where: keyof PropertyComponents
  component: string
  record?: RecordView
  handed?: Handed
  onHand?: (changes: Handed) => void
  /** By AdminJS's keys, such as `name` and `dueOn~~from`. */
  filter?: Record<string, unknown>
  onFilter?: (key: string, value: unknown) => void
}

export interface LayoutProps {
  layout: LayoutElement[]
  draw: (name: string) => ReactNode
}

export interface Host {
  Providers: ComponentType<{ navigation: Navigation; children: ReactNode }>
  Action: ComponentType<ActionProps>
  Page: ComponentType<{ component: string }>
  Property: ComponentType<PropertyProps>
  Layout: ComponentType<LayoutProps>
}

export interface Bundle {
  start: (screens: Screens) => Promise<Host>
}
