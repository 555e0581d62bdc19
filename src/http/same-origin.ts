import type { Request, RequestHandler } from 'express'
import { Refusal } from '../base/refusal.js'
import type { Settings } from '../settings/settings.js'

const READING_METHODS = new Set(['GET', 'HEAD', 'OPTIONS'])
const OWN_SITES = new Set(['same-origin', 'none'])

/** A script that sends neither `Origin` nor `Sec-Fetch-Site` is no browser, and passes. */
export function refuseCrossSite({ publicUrl }: Settings): RequestHandler {
  const publicAddress = publicUrl === undefined ? undefined : new URL(publicUrl)
  return (request, _response, next) => {
    if (READING_METHODS.has(request.method) || isOwn(request, publicAddress)) return next()
    const message = 'This request came from another site, so nothing was changed.'
    next(new Refusal(message, { kind: 'forbidden' }))
  }
}

function isOwn(request: Request, publicAddress?: URL): boolean {
  const site = request.get('sec-fetch-site')
  if (site !== undefined && !OWN_SITES.has(site)) return false
  const stated = request.get('origin')
  if (stated === undefined) return true
  if (!URL.canParse(stated)) return false
  const { host, origin } = new URL(stated)
  if (host === publicAddress?.host) return origin === publicAddress.origin
  return host !== '' && host === request.host?.toLowerCase()
}
