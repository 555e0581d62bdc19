import type { ComponentType } from 'react'

type Component = ComponentType<Record<string, unknown>>

export type Loaders = Record<string, () => Promise<{ default: Component }>>

/** Where `BasePropertyComponent` looks too. */
declare const AdminJS: { UserComponents: Record<string, Component | undefined> }

/** A module that throws as it loads fails only where its component is shown. */
export async function register(loaders: Loaders): Promise<void> {
  for (const [name, load] of Object.entries(loaders)) {
    AdminJS.UserComponents[name] = await load().then(
      (module) => module.default,
      (error: unknown) => () => {
        throw error
      },
    )
  }
}

export function componentNamed(name: string): Component {
  const component = AdminJS.UserComponents[name]
  if (!component) throw new Error(`The componentLoader has no component named "${name}".`)
  return component
}
