// A backup is gzipped text in sections: the manifest, each table as COPY writes it, and a checksum.
import { createHash, randomBytes } from 'node:crypto'
import { createReadStream, createWriteStream } from 'node:fs'
import fs from 'node:fs/promises'
import { dirname } from 'node:path'
import { pipeline as pipe } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGunzip, createGzip } from 'node:zlib'
import { Refusal } from '../base/refusal.js'

export type Section = AsyncIterable<Buffer> | Buffer[]

const FORMAT = 1
// COPY doubles every backslash in a value, so no row holds this.
const END = Buffer.from('\n\\.\n')
const GZIP = { level: 3, chunkSize: 2 ** 16 }
const NOT_GZIP = 'incorrect header check'

/** The file appears whole or not at all, and only its owner can read it. */
export async function writeSections(
  path: string,
  sections: AsyncIterable<Section>,
  signal?: AbortSignal,
): Promise<void> {
  const found = await fs.stat(path).catch(() => undefined)
  if (found && !found.isFile()) throw new Refusal(`${path} exists, and is not an ordinary file.`)
  const draft = `${path}.${randomBytes(4).toString('hex')}.partial`
  try {
    const file = createWriteStream(draft, { flags: 'wx', mode: 0o600, flush: true })
    await pipeline(framed(sections), createGzip(GZIP), file, { signal })
    await fs.rename(draft, path)
    await flushFolder(dirname(path))
  } catch (error) {
    await fs.rm(draft, { force: true }).catch(() => undefined)
    if (!isAboutFiles(error)) throw error
    const reason = error.code === 'ENOENT' ? 'its folder does not exist' : reasonOf(error)
    throw new Refusal(`${path} could not be written (${reason}).`, { cause: error })
  }
}

async function* framed(sections: AsyncIterable<Section>): AsyncGenerator<Buffer | string> {
  const hash = createHash('sha256')
  yield `Duebook backup ${FORMAT}\n`
  for await (const section of sections) {
    for await (const chunk of section) {
      hash.update(chunk)
      yield chunk
    }
    hash.update(END)
    yield END
  }
  yield `${hash.digest('hex')}\n`
}

/** Not every system can open a folder. */
async function flushFolder(folder: string): Promise<void> {
  const handle = await fs.open(folder).catch(() => undefined)
  await handle?.sync().catch(() => undefined)
  await handle?.close()
}

function isAboutFiles(error: unknown): error is NodeJS.ErrnoException {
  const { syscall = '', code = '' } = error as NodeJS.ErrnoException
  return /^(open|read|write|fsync|close|rename)$/.test(syscall) && !/^E(CONN|PIPE|TIME)/.test(code)
}

function reasonOf({ message }: Error): string {
  return message.replace(/^\w+: |,.*$/gs, '')
}

/** Gives the sections' bytes, with `null` after each section. It ends only if the file is whole. */
export async function* readSections(path: string): AsyncGenerator<Buffer | null> {
  const hash = createHash('sha256')
  let checksum = ''
  let held: Buffer = Buffer.alloc(0)
  for await (const chunk of afterFirstLine(path)) {
    held = Buffer.concat([held, chunk])
    for (let at = held.indexOf(END); at >= 0; at = held.indexOf(END)) {
      const last = held.subarray(0, at)
      checksum = `${hash.update(last).update(END).copy().digest('hex')}\n`
      held = held.subarray(at + END.length)
      yield* [last, null]
    }
    // What stays behind may be the checksum, or the first part of a section's end.
    const sure = held.subarray(0, Math.max(0, held.length - 65))
    hash.update(sure)
    held = held.subarray(sure.length)
    yield sure
  }
  if (checksum === '' || held.toString() !== checksum) throw damaged(path)
}

async function* afterFirstLine(path: string): AsyncGenerator<Buffer> {
  let start: Buffer | undefined = Buffer.alloc(0)
  try {
    const unpacked = pipe(createReadStream(path), createGunzip(GZIP), () => undefined)
    for await (const chunk of unpacked as AsyncIterable<Buffer>) {
      if (start) start = Buffer.concat([start, chunk])
      else yield chunk
      if (!start || start.length < 32) continue
      yield start.subarray(checkFirstLine(path, start))
      start = undefined
    }
  } catch (error) {
    if (error instanceof Refusal) throw error
    if (isAboutFiles(error)) throw new Refusal(`${path} could not be read (${reasonOf(error)}).`)
    throw (error as Error).message === NOT_GZIP ? foreign(path) : damaged(path)
  }
  if (start) throw foreign(path)
}

/** Gives the line's length. */
function checkFirstLine(path: string, start: Buffer): number {
  const [line, format] = /^Duebook backup (\d+)\n/.exec(start.toString('latin1', 0, 32)) ?? []
  if (line === undefined) throw foreign(path)
  if (Number(format) === FORMAT) return line.length
  throw new Refusal(`${path} has the backup format ${format}, which needs a newer Duebook.`)
}

function foreign(path: string): Refusal {
  return new Refusal(`${path} is not a backup of Duebook.`)
}

export function damaged(path: string): Refusal {
  return new Refusal(`${path} is damaged or incomplete, so nothing was restored.`)
}
