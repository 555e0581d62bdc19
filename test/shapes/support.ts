import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase, type DatabaseOptions } from '../support/database.js'

export const schemaPath = join(import.meta.dirname, 'schema')
export const tables = readFileSync(join(import.meta.dirname, 'tables.sql'), 'utf8')

/** The admin on a schema with every type and shape, and an admin who is signed in to it. */
export function useShapes(options: DatabaseOptions = {}) {
  const t = useDatabase({ schemaPath, setup: tables, ...options })
  const admin = useAdmin(t)
  const staff = {} as Client
  beforeAll(async () => void Object.assign(staff, await admin.signIn()))
  return { t, admin, staff }
}
