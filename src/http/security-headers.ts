import type { Response } from 'express'
import helmet from 'helmet'
import type { Settings } from '../settings/settings.js'
import { isBehindTls } from './site-address.js'

const POLICY = 'Content-Security-Policy'

/** For pages and answers that are private to whoever asked. */
export function securityHeaders(settings: Settings): ReturnType<typeof helmet> {
  const setHeaders = helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'none'"],
        scriptSrc: ["'self'"],
        styleSrc: ["'self'", "'unsafe-inline'"],
        imgSrc: ["'self'", 'data:', 'blob:'],
        fontSrc: ["'self'"],
        connectSrc: ["'self'"],
        formAction: ["'self'"],
        baseUri: ["'none'"],
        frameAncestors: ["'none'"],
      },
    },
    // Under `no-referrer` a browser posts the site's own forms with `Origin: null`.
    referrerPolicy: { policy: 'same-origin' },
    strictTransportSecurity: isBehindTls(settings) && { includeSubDomains: false },
    xFrameOptions: { action: 'deny' },
  })
  return (request, response, next) => {
    response.setHeader('Cache-Control', 'no-store')
    setHeaders(request, response, next)
  }
}

/** The addresses that one page loads, by their kind. */
type Loaded = Record<'scripts' | 'styles' | 'images', (string | undefined)[]>

/** Lets this page load from their origins. A style sheet's also serves its fonts and pictures. */
export function allowOrigins(response: Response, { scripts, styles, images }: Loaded): void {
  const added: Record<string, Loaded['images'] | undefined> = {
    'script-src': scripts,
    'connect-src': scripts,
    'style-src': styles,
    'font-src': styles,
    'img-src': [...images, ...styles],
  }
  const directives = (response.get(POLICY) ?? '').split(';').map((directive) => {
    const [name = '', ...sources] = directive.split(' ')
    return [name, ...new Set([...sources, ...(added[name] ?? []).flatMap(originOf)])].join(' ')
  })
  response.set(POLICY, directives.join(';'))
}

/** None for an address on this site. One that begins with `//` takes the page's scheme. */
function originOf(address = ''): string[] {
  const [, scheme, host] = /^(?:(https?):)?\/\/([\w.-]+(?::\d+)?)(?:[/?#]|$)/i.exec(address) ?? []
  return host ? [scheme ? `${scheme}://${host}` : host] : []
}
