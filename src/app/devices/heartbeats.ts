import { randomBytes } from 'node:crypto'
import type { Router } from 'express'
import { sql, type Context } from '../../index.js'
import { tokenHash } from '../tokens/token-hash.js'

export const HEARTBEAT_PATH = '/devices/heartbeat'

const REFUSED = 'Send the device’s current token in the header "Authorization: Bearer TOKEN".'

export async function issueToken({ db }: Context, deviceId: string): Promise<string> {
  const token = randomBytes(20).toString('hex')
  await db.execute(
    sql`UPDATE "Device" SET "tokenHash" = ${tokenHash(token)} WHERE id = ${deviceId}`,
  )
  return token
}

export async function heartbeatRoutes(context: Context): Promise<Router> {
  // Loaded here, because only the server needs it.
  const { Router } = await import('express')
  return Router().post(HEARTBEAT_PATH, async (request, response) => {
    const token = /^Bearer +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1]
    if (token && (await recordHeartbeat(context, token))) return void response.status(204).end()
    response.status(401).set('WWW-Authenticate', 'Bearer')
    response.json({ notice: { type: 'error', message: REFUSED } })
  })
}

async function recordHeartbeat({ db, now }: Context, token: string): Promise<boolean> {
  const found = await db.execute(sql`
    UPDATE "Device" SET "lastHeartbeatAt" = ${now} WHERE "tokenHash" = ${tokenHash(token)}`)
  return found > 0
}
