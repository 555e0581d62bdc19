// This folder is bundled at a server's start. From the screens it imports nothing but types.
import type { ReactNode } from 'react'
import type { ActionProps, Host, Screens } from '../contract.js'
import { componentNamed, register, type Loaders } from './components.js'
import { Layout } from './layout.js'
import { Property } from './property.js'
import { providersFor } from './providers.js'
import { useResourceOf } from './resources.js'

export async function startHost(screens: Screens, loaders: Loaders): Promise<Host> {
  await register(loaders)
  return { Providers: providersFor(screens), Action, Page, Property, Layout }
}

function Action({ model, action: name, component, record, records }: ActionProps): ReactNode {
  const resource = useResourceOf(model)
  const action = resource.actions.find((candidate) => candidate.name === name)
  const Component = componentNamed(component)
  return <Component {...{ action, resource, record, records }} setTag={ignore} />
}

function Page({ component }: { component: string }): ReactNode {
  const Component = componentNamed(component)
  return <Component />
}

/** Duebook's headings have no tag. */
function ignore(): void {}
