import { Refusal } from '../../base/refusal.js'
import type { Reading } from '../reading.js'

// Sentences may lead in. A header does not end as one does, and a quoted cell may hold a fence.
const OPENING = /^(?:(?:[^"\r\n]{0,500}[.:!?])?[ \t]*\r?\n){0,20}[ \t]*```+[\w-]*[ \t,;]*(?=\r?\n)/
const FENCE = /^[ \t]*```.*/gm

/** Text that was copied from a chat or a document. The lines keep their numbers. */
export function withoutFence(text: string, { notes }: Reading): string {
  const head = text.slice(0, 10_000)
  const opening = head.includes('```') ? OPENING.exec(head)?.[0] : undefined
  if (opening === undefined) return text
  const body = text.slice(opening.length)
  const fences = [...body.matchAll(FENCE)].map(({ index }) => index)
  const isInCell = (at: number): boolean => body.slice(0, at).split('"').length % 2 === 0
  if (fences.length > 1 && !isInCell(fences[0]!)) {
    throw new Refusal('The file has several blocks between ``` lines. Keep only one.')
  }
  notes.push('Only what stands between the ``` lines is read.')
  return opening.replace(/[^\r\n]/g, '') + body.slice(0, fences.at(-1))
}
