import { identifier, join, sql } from '../database/sql.js'
import { countReach, type Reached } from '../reading/reach.js'
import type { CopiedRow, CopiedPart, Removal } from '../reading/removal.js'
import type { Context } from '../schema/declarations/context.js'
import { planCopy, type Part } from './copy-plan.js'
import { keepsUndo } from './steps.js'

/** Call it before the rows go. */
export async function noteRemoval(
  context: Context,
  reach: Reached[],
  ids: string[],
): Promise<Removal | undefined> {
  if (ids.length === 0 || (context.recording && !context.recording.entry)) return undefined
  const reached = await countReach(context, reach)
  const along = reached.flatMap(({ model, effect, count }, index) => {
    const others = index === 0 ? count - ids.length : count
    return effect === 'block' || others === 0 ? [] : [{ model: model.name, effect, count: others }]
  })
  if (!keepsUndo(context)) return { along }
  const { parts, obstacle, losesSecrets } = await planCopy(context, reached)
  if (obstacle) return { along, obstacle }
  const copied: CopiedPart[] = []
  for (const part of parts) copied.push(await copyPart(context, part))
  return { along, copy: { ids, parts: copied, losesSecrets } }
}

/** The lock keeps the rows as they are copied, and keeps new rows from referring to them. */
async function copyPart(
  { db }: Context,
  { kind, model, field, source, columns }: Part,
): Promise<CopiedPart> {
  const texts = columns.map(({ name }) => sql`_0.${identifier(name)}::text`)
  const found = await db.query<{ row: CopiedRow }>(sql`
    SELECT json_object(${columns.map(({ name }) => name)}::text[], ARRAY[${join(texts)}]) AS row
    FROM ${source} FOR UPDATE OF _0`)
  return { kind, model: model.name, field, rows: found.map(({ row }) => row) }
}
