import type busboy from 'busboy'
import type { Request } from 'express'
import { Refusal } from '../base/refusal.js'

export interface BodyLimits {
  bytes: number
  /** For forms. */
  fields: number
  /** Lets a form hold one file. A larger one is cut off one byte past this, and the form is kept. */
  fileBytes?: number
}

/** A file of a form that takes any number of them. */
export class SentFile {
  constructor(
    readonly name: string,
    readonly type: string,
    readonly content: Buffer,
  ) {}
}

const MOST_FILES = 100

type Part = string | Buffer

/** A file is a `Buffer`, and a name that repeats holds a list. */
export function readMultipart(
  request: Request,
  limits: BodyLimits,
): Promise<Record<string, Part | Part[] | undefined>> {
  return readParts(request, limits, 1, (content) => content)
}

export function readMultipartWithFiles(request: Request, limits: BodyLimits): Promise<object> {
  return readParts(
    request,
    { ...limits, fileBytes: limits.bytes },
    MOST_FILES,
    (content, { filename = '', mimeType }) => new SentFile(filename, mimeType, content),
  )
}

async function readParts<File>(
  request: Request,
  limits: BodyLimits,
  mostFiles: number,
  fileOf: (content: Buffer, info: busboy.FileInfo) => File,
): Promise<Record<string, string | File | (string | File)[] | undefined>> {
  const parser = await openParser(request, limits, mostFiles)
  const parts = new Map<string, (string | File)[]>()
  const add = (name: string, part: string | File): void => {
    if (!parts.get(name)?.push(part)) parts.set(name, [part])
  }
  await new Promise<void>((resolve, reject) => {
    const fail = (error: Error): void => {
      request.unpipe(parser).resume()
      reject(error)
    }
    if (request.destroyed) return fail(unreadableForm())
    let bytes = 0
    request.on('data', ({ length }: Buffer) => {
      bytes += length
      if (bytes > limits.bytes) fail(tooLarge('entity.too.large', limits.bytes))
    })
    request.on('error', () => fail(unreadableForm()))
    parser.on('field', add)
    parser.on('file', (name, file, info) => {
      file.on('error', () => undefined)
      if (!limits.fileBytes) return fail(new Refusal('This form takes text only, not files.'))
      const chunks: Buffer[] = []
      file.on('data', (chunk: Buffer) => chunks.push(chunk))
      file.on('end', () => add(name, fileOf(Buffer.concat(chunks), info)))
    })
    parser.on('filesLimit', () =>
      fail(
        new Refusal(
          mostFiles > 1
            ? `Send at most ${mostFiles} files at once.`
            : 'This form takes one file only.',
        ),
      ),
    )
    parser.on('fieldsLimit', () => fail(tooLarge('parameters.too.many', limits.fields)))
    parser.on('error', () => fail(unreadableForm()))
    parser.on('close', resolve)
    request.pipe(parser)
  })
  return Object.fromEntries([...parts].map(([name, all]) => [name, all.length > 1 ? all : all[0]]))
}

async function openParser(
  { headers }: Request,
  { bytes, fields, fileBytes = 0 }: BodyLimits,
  files: number,
): Promise<busboy.Busboy> {
  const { default: open } = await import('busboy')
  const limits = { fieldSize: bytes, fields, files, fileSize: fileBytes + 1 }
  try {
    return open({ headers, defParamCharset: 'utf8', limits })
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
