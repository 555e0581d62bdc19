import { publicRoutes } from '../../src/http/public-routes.js'
import type { Context } from '../../src/schema/declarations/context.js'

export interface Route {
  method: string
  path: string
}

export const OWN_ROUTES: Route[] = [
  ...[
    '',
    '/login',
    '/logout',
    '/resources/:name',
    '/pages/:name',
    '/assets/:name',
    '/api/:name',
  ].map((path) => ({ method: 'GET', path: `/admin${path}` })),
  { method: 'POST', path: '/admin/login' },
  { method: 'POST', path: '/admin/logout' },
  { method: 'GET', path: '/healthz' },
]

/** Read from the routers themselves, so that a new route is covered. */
export async function publicRoutesOf(context: Context): Promise<Route[]> {
  const within = (router): Route[] =>
    (router.stack ?? []).flatMap(({ route, handle }) =>
      route
        ? ['GET', 'POST']
            .filter((method) => route.methods[method.toLowerCase()])
            .flatMap((method) => [route.path].flat().map((path) => ({ method, path })))
        : within(handle),
    )
  return within(await publicRoutes(context))
}

export function filledIn(path: string, valueOf: (name: string) => string) {
  return path.replace(/[{}]/g, '').replace(/[:*](\w+)/g, (_, name) => valueOf(name))
}
