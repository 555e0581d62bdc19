import { unescape } from 'node:querystring'
import { TextDecoder } from 'node:util'
import { SaxesParser } from 'saxes'
import yauzl from 'yauzl'
import { Refusal } from '../../base/refusal.js'
import { checkUnpackedBytes } from '../limits.js'

export type Attributes = Record<string, string | undefined>

export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void
  /** `text` is what stood since the last tag. */
  close?(name: string, text: string): void
  isDone?(): boolean
}

/** Streams one part of the workbook through a visitor. Says whether the part exists. */
export type Walk = (path: string, visitor: XmlVisitor) => Promise<boolean>

const MOST_PARTS = 10_000
const DEEPEST = 100
const UTF_16: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' }

export const DAMAGED = 'The workbook is damaged or incomplete. Save it again.'

export async function openWorkbook(bytes: Buffer): Promise<Walk> {
  const parts = new Map<string, yauzl.Entry>()
  const zip = await unlessDamaged(async () => {
    const opened = await yauzl.fromBufferPromise(bytes)
    if (opened.entryCount > MOST_PARTS) throw new Refusal('This zip file is not a workbook.')
    let unpacked = 0
    for await (const entry of opened.eachEntry()) {
      // Reading a part fails as soon as it outgrows the size that is checked here.
      checkUnpackedBytes((unpacked += entry.uncompressedSize))
      parts.set(entry.fileName.toLowerCase(), entry)
    }
    return opened
  })
  return (path, visitor) =>
    unlessDamaged(async () => {
      const entry = parts.get(path.toLowerCase()) ?? parts.get(unescape(path).toLowerCase())
      if (!entry) return false
      const parser = parserFor(visitor)
      let decoder: TextDecoder | undefined
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        decoder ??= new TextDecoder(UTF_16[(chunk as Buffer).toString('hex', 0, 2)])
        parser.write(decoder.decode(chunk as Buffer, { stream: true }))
        if (visitor.isDone?.()) return true
      }
      parser.close()
      return true
    })
}

async function unlessDamaged<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    if (error instanceof Refusal) throw error
    throw new Refusal(DAMAGED, { cause: error })
  }
}

function parserFor({ open, close }: XmlVisitor): SaxesParser {
  const parser = new SaxesParser()
  const local = (name: string): string => name.slice(name.indexOf(':') + 1)
  let [text, depth] = ['', 0]
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > DEEPEST) throw new Error('The XML nests too deeply')
    text = ''
    open?.(local(name), attributes as Attributes)
  })
  parser.on('text', (more) => (text += more))
  parser.on('cdata', (more) => (text += more))
  parser.on('closetag', ({ name }) => {
    depth--
    close?.(local(name), text)
  })
  return parser
}
