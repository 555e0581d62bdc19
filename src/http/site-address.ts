import { isIPv6 } from 'node:net'
import type { Settings } from '../settings/settings.js'

/** What a link in a mail starts with. It has no slash at its end. */
export function siteAddress(settings: Settings): string {
  return settings.publicUrl ?? settings.inForce?.linkUrl ?? localAddress(settings)
}

export function localAddress({ host, port }: Pick<Settings, 'host' | 'port'>): string {
  if (host === '0.0.0.0' || host === '::') return `http://localhost:${port}`
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`
}

export function isBehindTls({ publicUrl }: Settings): boolean {
  return publicUrl !== undefined && new URL(publicUrl).protocol === 'https:'
}
