import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { Refusal } from '../base/refusal.js'

/** A connection address as Prisma writes it, in the terms of the `pg` driver. */
export interface Address {
  url: string
  /** The PostgreSQL schema of the models that name none. */
  schema: string
  poolSize?: number
  timeoutMs?: number
  /** With `sslmode=prefer`: what to use when the server offers no TLS. */
  plainUrl?: string
  /** It says `pgbouncer=true`. */
  isPooled: boolean
}

// Job locks hold one connection, and a request or a job may use a second beside its transaction.
const SMALLEST_POOL = 4
const PRISMA_ONLY = [
  'schema',
  'connection_limit',
  'connect_timeout',
  'pool_timeout',
  'socket_timeout',
  'statement_cache_size',
  'pgbouncer',
  'sslaccept',
]

/** Prisma looks for a certificate beside the schema, so `folders` are tried after the working one. */
export function readAddress(text: string, folders: string[] = []): Address {
  const [, base = '', query] = /^([^?]*)\??(.*)$/s.exec(text) ?? []
  const given = new URLSearchParams(query)
  const kept = new URLSearchParams([...given].filter(([name]) => !PRISMA_ONLY.includes(name)))
  const urlWith = (sslmode: string | null): string => {
    if (sslmode) kept.set('sslmode', sslmode)
    return kept.size > 0 ? `${base}?${kept}` : base
  }
  findCertificates(kept, folders)
  const limit = wholeNumber(given, 'connection_limit')
  const seconds = wholeNumber(given, 'connect_timeout')
  const isOptional = ['prefer', 'allow'].includes(given.get('sslmode') ?? defaultMode(base, given))
  return {
    url: urlWith(sslModeOf(given, isOptional)),
    schema: given.get('schema') || 'public',
    poolSize: limit === undefined ? undefined : Math.max(limit, SMALLEST_POOL),
    timeoutMs: seconds === undefined ? undefined : seconds * 1000,
    plainUrl: isOptional ? urlWith('disable') : undefined,
    isPooled: given.get('pgbouncer') === 'true',
  }
}

function findCertificates(parameters: URLSearchParams, folders: string[]): void {
  if (parameters.has('sslidentity')) {
    throw new Refusal('DATABASE_URL cannot use sslidentity: give sslcert and sslkey as PEM files.')
  }
  for (const name of ['sslcert', 'sslkey', 'sslrootcert']) {
    const file = parameters.get(name)
    if (file === null) continue
    const found = ['.', ...folders].map((folder) => resolve(folder, file)).find(existsSync)
    if (!found) throw new Refusal(`The file ${file}, the ${name} of DATABASE_URL, does not exist.`)
    parameters.set(name, found)
  }
  // To Prisma `sslcert` is the authority's certificate. A client's own comes with a key.
  const authority = parameters.get('sslcert')
  if (authority === null || parameters.has('sslkey')) return
  parameters.delete('sslcert')
  parameters.set('sslrootcert', authority)
}

function wholeNumber(parameters: URLSearchParams, name: string): number | undefined {
  const text = parameters.get(name)
  if (text === null) return undefined
  if (/^\d{1,6}$/.test(text)) return Number(text)
  throw new Refusal(`The ${name} of DATABASE_URL takes a whole number.`)
}

/** Prisma's and libpq's, unless something else says how to use TLS. A socket has none. */
function defaultMode(base: string, given: URLSearchParams): string {
  const isSocket = /@\/|\/\/%2F|@%2F/i.test(base) || given.get('host')?.startsWith('/')
  const isSaid = [...given.keys()].some((name) => /^(ssl|uselibpqcompat)/.test(name))
  return isSocket || isSaid || process.env.PGSSLMODE ? '' : 'prefer'
}

function sslModeOf(given: URLSearchParams, isOptional: boolean): string | null {
  const mode = given.get('sslmode')
  const accept = given.get('sslaccept')
  if (mode === 'disable' || given.has('uselibpqcompat')) return mode
  if (accept === 'strict') return 'verify-full'
  if (isOptional || (mode && accept === 'accept_invalid_certs')) return 'no-verify'
  return mode === 'require' ? 'verify-full' : mode
}
