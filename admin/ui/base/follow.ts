import type { NavigateFunction, NavigateOptions } from 'react-router-dom'
import { state } from './state.js'

/** Opens an address that a developer's code gave: one of these screens, or any other web page. */
export function follow(
  address: string,
  navigate: NavigateFunction,
  options?: NavigateOptions,
): void {
  const { origin, protocol, pathname, search, hash, href } = new URL(address, location.href)
  const path = pathname.slice(state.rootPath.length)
  const isScreen =
    origin === location.origin &&
    pathname.startsWith(state.rootPath) &&
    /^(\/?$|\/(resources|pages)\/)/.test(path)
  if (isScreen) navigate((path || '/') + search + hash, options)
  else if (/^https?:$/.test(protocol)) location.assign(href)
}
