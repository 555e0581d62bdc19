import type { z } from 'zod'
import { Refusal } from '../../src/base/refusal.js'

/** Refuses with the schema's own sentences, each also under its field's name. */
export function parseCommand<Command>(schema: z.ZodType<Command>, body: unknown): Command {
  const result = schema.safeParse(body ?? {})
  if (result.success) return result.data
  const fields = Object.fromEntries(
    result.error.issues.map(({ path, message }) => [String(path[0] ?? 'command'), message]),
  )
  throw new Refusal(Object.values(fields).join(' '), { fields })
}
