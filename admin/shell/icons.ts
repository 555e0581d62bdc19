import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { ComponentType } from 'react'
import { packageRoot } from '../../src/base/paths.js'
import { listed } from '../../src/base/words.js'
import type { Catalog } from '../../src/schema/catalog/model.js'
import type { AdminState, PageState } from '../protocol/protocol.js'

const require = createRequire(join(packageRoot, 'package.json'))
const drawn = new Map<string, string | undefined>()

/** The SVG inside one of Feather's icons. They are loaded only once a config names one. */
function iconShapes(name: string): string | undefined {
  if (!drawn.has(name)) {
    const icons = require('react-feather') as Record<string, ComponentType | undefined>
    const { createElement } = require('react') as typeof import('react')
    const { renderToStaticMarkup } =
      require('react-dom/server') as typeof import('react-dom/server')
    const icon = /^[A-Z]/.test(name) ? icons[name] : undefined
    drawn.set(name, icon && renderToStaticMarkup(createElement(icon)).replace(/<\/?svg[^>]*>/g, ''))
  }
  return drawn.get(name)
}

/** By name, for the icons on one staff member's screens. */
export function iconsOf({ areas, pages = [], models }: AdminState): PageState['icons'] {
  const actions = models.flatMap(({ actions, builtIn = {} }) => [
    ...actions,
    ...Object.values(builtIn),
  ])
  return Object.fromEntries(
    namesIn([...areas, ...pages, ...actions]).map((name) => [name, iconShapes(name)]),
  )
}

export function iconNotices({ areas, adminjs, models }: Catalog): string[] {
  const actions = [...models.values()].flatMap((model) =>
    Object.values(model.adminjs?.actions ?? {}),
  )
  const unknown = namesIn([...areas, ...Object.values(adminjs?.pages ?? {}), ...actions])
    .filter((name) => !iconShapes(name))
    .map((name) => `"${name}"`)
  return unknown.length > 0
    ? [`These AdminJS icons are none of Feather's, and are left out: ${listed(unknown)}.`]
    : []
}

function namesIn(owners: ({ icon?: string } | false | undefined)[]): string[] {
  return [...new Set(owners.flatMap((owner) => (owner && owner.icon) || []))]
}
