import { randomBytes } from 'node:crypto'
import fs from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Response } from 'express'
import { SentFile } from '../../src/http/multipart.js'

/** As formidable describes an upload, which is what AdminJS's plugins expect. */
interface KeptFile {
  name: string
  type: string
  size: number
  path: string
}

/** Parts a form's files from its fields. They lie in a temporary folder until the answer has gone. */
export async function keepFiles(
  body: Record<string, unknown>,
  response: Response,
): Promise<{ fields: Record<string, unknown>; files: Record<string, KeptFile> }> {
  const entries = Object.entries(body)
  const sent = entries.filter((entry): entry is [string, SentFile] => entry[1] instanceof SentFile)
  if (sent.length === 0) return { fields: body, files: {} }
  const folder = await fs.mkdtemp(join(tmpdir(), 'duebook-upload-'))
  const remove = (): Promise<void> => fs.rm(folder, { recursive: true, force: true })
  const files: Record<string, KeptFile> = {}
  try {
    for (const [key, { name, type, content }] of sent) {
      const path = join(folder, randomBytes(8).toString('hex'))
      await fs.writeFile(path, content)
      files[key] = { name, type, size: content.length, path }
    }
  } finally {
    if (response.closed) await remove()
    else response.once('close', () => void remove())
  }
  return {
    fields: Object.fromEntries(entries.filter(([key]) => !Object.hasOwn(files, key))),
    files,
  }
}
