// The columns that staff have mapped, kept for the next file with the same headings.
import { createHash } from 'node:crypto'
import type { Context } from '../../schema/declarations/context.js'
import { plainName } from '../../sheets/cells/plain-name.js'
import { recall, remember, type Layout } from '../reviewed/layouts.js'
import { chosenByIndex, PROBLEM_COLUMN } from '../table/mapping.js'
import { finderOf, type Target } from '../table/names.js'

interface Recalling {
  model: string
  headers: string[]
  targets: Target[]
  map?: Record<string, string>
  /** Without it, what the headings say holds, so that a script reads its files as it always did. */
  suggests?: boolean
}

/** `recalled` is for this file. `layout` is what to remember once it is imported. */
export async function recallMapping(
  context: Context,
  { model, headers, targets, map = {}, suggests }: Recalling,
): Promise<{ recalled: Record<string, string>; layout?: Layout }> {
  // A file of rejected rows is the same file with one column more.
  const places = headers.flatMap((header, index) => (header === PROBLEM_COLUMN ? [] : [index]))
  const names = places.map((index) => plainName(headers[index] ?? ''))
  const key = createHash('sha256').update(JSON.stringify(names)).digest('hex')
  const choices = await recall(context, model, key)
  const find = finderOf(targets)
  const chosen = chosenByIndex(headers, map)
  const taken = [...chosen.values(), ...(suggests ? [] : headers)].flatMap(
    (name) => find(name)?.target.group ?? [],
  )
  const recalled: Record<string, string> = {}
  places.forEach((index, at) => {
    const [name, now] = [choices.map[`#${at + 1}`], chosen.get(index)]
    if (now !== undefined) choices.map[`#${at + 1}`] = now
    if (now !== undefined || name === undefined) return
    const group = find(name)?.target.group
    const isFree = suggests || !find(headers[index] ?? '')
    if (isFree && (group ? !taken.includes(group) : !name)) recalled[`#${index + 1}`] = name
  })
  return { recalled, layout: chosen.size > 0 ? { model, key, choices } : undefined }
}

export async function rememberMapping(context: Context, layout?: Layout): Promise<void> {
  if (layout) await remember(context, layout, [])
}
