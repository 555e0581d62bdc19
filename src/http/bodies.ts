import express, { type RequestHandler } from 'express'
import { Refusal } from '../base/refusal.js'
import { readMultipart, readMultipartWithFiles, SentFile, type BodyLimits } from './multipart.js'

const DEEPEST = 200

/** Puts JSON, urlencoded and multipart text into `request.body`. Other types stay unread. */
export function readBodies(limits: BodyLimits, { takesFiles = false } = {}): RequestHandler[] {
  return [
    express.json({ limit: limits.bytes }),
    express.urlencoded({ limit: limits.bytes, parameterLimit: limits.fields, extended: false }),
    async (request, _response, next) => {
      if (request.is('multipart/form-data') && !request.readableEnded) {
        request.body = await (takesFiles ? readMultipartWithFiles : readMultipart)(request, limits)
      }
      request.body ??= {}
      checkShape(request.body)
      next()
    },
  ]
}

/** Whatever reads the body later may recurse into it. */
function checkShape(body: unknown): void {
  if (!isNested(body) || Array.isArray(body)) throw new Refusal('The body must be a JSON object.')
  let level = Buffer.isBuffer(body) ? [] : [body]
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > DEEPEST) throw new Refusal(`The body is nested more than ${DEEPEST} levels deep.`)
    level = level.flatMap((value) =>
      value instanceof SentFile ? [] : Object.values(value).filter(isNested),
    )
  }
}

function isNested(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}
