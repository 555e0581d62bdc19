import type { Request } from 'express'
import ipaddr from 'ipaddr.js'
import type { Settings } from '../settings/settings.js'

const NEARBY = new Set(['loopback', 'private', 'uniqueLocal', 'linkLocal', 'carrierGradeNat'])

/**
 * With a public address set, a peer on the local network is taken for the proxy. Only the last
 * entry of `X-Forwarded-For` is the proxy's own word.
 */
export function clientAddress(request: Request, { publicUrl }: Settings): string {
  const peer = parsed(request.ip)
  const isProxy =
    publicUrl !== undefined &&
    request.ip === request.socket.remoteAddress &&
    NEARBY.has(peer?.range() ?? '')
  const forwarded = isProxy ? parsed(request.get('x-forwarded-for')?.split(',').at(-1)) : undefined
  return (forwarded ?? peer)?.toString() ?? 'unknown'
}

/** One IPv6 customer holds a whole /64. */
export function networkOf(address: string): string {
  const ip = parsed(address)
  return ip instanceof ipaddr.IPv6 ? ip.parts.slice(0, 4).join(':') : address
}

/** Some proxies add the client's port, as in `192.0.2.1:4711` or `[2001:db8::1]:4711`. */
function parsed(text = ''): ipaddr.IPv4 | ipaddr.IPv6 | undefined {
  const whole = text.trim()
  const bare = whole.replace(/:\d{1,5}$/, '').replace(/^\[(.*)\]$/, '$1')
  const address = [whole, bare].find((one) => ipaddr.isValid(one))
  return address === undefined ? undefined : ipaddr.process(address)
}
