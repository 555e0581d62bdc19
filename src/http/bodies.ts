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
        request.body = takesFiles
          ? withJsonPart(await readMultipartWithFiles(request, limits))
          : await readMultipart(request, limits)
      }
      request.body ??= {}
      checkShape(request.body)
      next()
    },
  ]
}

/** Beside its files, a form may send the rest as JSON in `_json`, which keeps types and nesting. */
function withJsonPart({ _json: text, ...parts }: { _json?: unknown }): object {
  if (text === undefined) return parts
  try {
    const values: unknown = JSON.parse(text as string)
    if (isNested(values) && !Array.isArray(values)) return { ...values, ...parts }
  } catch {
    // Refused below.
  }
  throw new Refusal('"_json" must be a JSON object.')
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
