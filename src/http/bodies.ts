import busboy from 'busboy'
import express, { type Request, type RequestHandler } from 'express'
import { Refusal } from '../refusal.js'

export interface BodyLimits {
  bytes: number
  /** For forms. */
  fields: number
}

const DEEPEST = 200

/** Puts JSON, urlencoded and multipart text into `request.body`. Other types stay unread. */
export function readBodies(limits: BodyLimits): RequestHandler[] {
  return [
    express.json({ limit: limits.bytes }),
    express.urlencoded({ limit: limits.bytes, parameterLimit: limits.fields, extended: false }),
    async (request, _response, next) => {
      if (request.is('multipart/form-data') && !request.readableEnded) {
        request.body = await readMultipart(request, limits)
      }
      request.body ??= {}
      checkShape(request.body)
      next()
    },
  ]
}

function readMultipart(request: Request, limits: BodyLimits): Promise<Record<string, unknown>> {
  const fields = new Map<string, string[]>()
  return new Promise<void>((resolve, reject) => {
    const parser = openParser(request, limits)
    const fail = (error: Error): void => {
      request.unpipe(parser).resume()
      reject(error)
    }
    let bytes = 0
    request.on('data', ({ length }: Buffer) => {
      bytes += length
      if (bytes > limits.bytes) fail(tooLarge('entity.too.large', limits.bytes))
    })
    request.on('error', () => fail(unreadableForm()))
    parser.on('field', (name, value) => {
      if (!fields.get(name)?.push(value)) fields.set(name, [value])
    })
    parser.on('file', (_name, file) => {
      file.on('error', () => undefined)
      fail(new Refusal('This form takes text only, not files.'))
    })
    parser.on('fieldsLimit', () => fail(tooLarge('parameters.too.many', limits.fields)))
    parser.on('error', () => fail(unreadableForm()))
    parser.on('close', resolve)
    request.pipe(parser)
  }).then(() =>
    Object.fromEntries([...fields].map(([name, all]) => [name, all.length > 1 ? all : all[0]])),
  )
}

function openParser({ headers }: Request, { bytes, fields }: BodyLimits): busboy.Busboy {
  try {
    return busboy({ headers, defParamCharset: 'utf8', limits: { fieldSize: bytes, fields } })
  } catch {
    throw unreadableForm()
  }
}

function unreadableForm(): Refusal {
  return new Refusal('The multipart form is malformed or incomplete.')
}

/** In the shape of the errors of Express's own parsers. */
function tooLarge(type: string, limit: number): Error {
  return Object.assign(new Error(type), { status: 413, type, limit })
}

/** Whatever reads the body later may recurse into it. */
function checkShape(body: unknown): void {
  if (!isNested(body) || Array.isArray(body)) throw new Refusal('The body must be a JSON object.')
  let level = Buffer.isBuffer(body) ? [] : [body]
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > DEEPEST) throw new Refusal(`The body is nested more than ${DEEPEST} levels deep.`)
    level = level.flatMap((value) => Object.values(value).filter(isNested))
  }
}

function isNested(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}
