import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../../src/base/paths.js'
import { readAddress } from '../../src/database/address.js'

const base = 'postgresql://user:p%40ss@localhost/db'
const preferred = { url: `${base}?sslmode=no-verify`, plainUrl: `${base}?sslmode=disable` }

test.each([
  ['', { ...preferred, schema: 'public', isPooled: false }],
  ['?schema=my%20shop&pool_timeout=3', { ...preferred, schema: 'my shop' }],
  ['?connection_limit=1&connect_timeout=30', { ...preferred, poolSize: 4, timeoutMs: 30_000 }],
  ['?host=/run/postgresql', { url: `${base}?host=%2Frun%2Fpostgresql` }],
  ['?sslmode=require', { url: `${base}?sslmode=verify-full`, plainUrl: undefined }],
  ['?sslmode=require&sslaccept=accept_invalid_certs', { url: `${base}?sslmode=no-verify` }],
  ['?sslmode=prefer', preferred],
  ['?pgbouncer=true', { ...preferred, isPooled: true }],
  ['?ssl=true', { url: `${base}?ssl=true`, plainUrl: undefined }],
])('reads %j', (query, expected) => {
  expect(readAddress(base + query)).toMatchObject(expected)
})

test("Prisma's sslcert is the authority, and may lie beside the schema", () => {
  const folder = join(packageRoot, 'prisma', 'schema')
  const { searchParams } = new URL(readAddress(`${base}?sslcert=schema.prisma`, [folder]).url)
  expect([...searchParams]).toEqual([['sslrootcert', join(folder, 'schema.prisma')]])
})

test.each([
  ['connection_limit=many', 'connection_limit of DATABASE_URL takes a whole number'],
  ['sslcert=absent.pem', 'absent.pem, the sslcert of DATABASE_URL, does not exist'],
  ['sslidentity=client.p12', 'give sslcert and sslkey'],
])('refuses %s', (query, words) => {
  expect(() => readAddress(`${base}?${query}`)).toThrow(words)
})
