import { Refusal } from '../../base/refusal.js'
import { sql } from '../../database/sql.js'
import type { Model } from '../../schema/catalog/model.js'
import type { Context } from '../../schema/declarations/context.js'
import type { ImportQuestion } from '../../schema/declarations/define-import.js'
import { parseInput } from '../../values/parse-changes.js'

/** `answer` is empty for no day. */
export type Asked = ImportQuestion & { key: string; answer: string }

export interface Answering {
  answers?: Record<string, string>
  /** Staff see and can change all that is assumed, so an open question is answered with today. */
  suggests?: boolean
}

export async function askedOf(
  context: Context,
  models: Model[],
  { answers = {}, suggests }: Answering,
): Promise<Asked[]> {
  const questions = models.flatMap((model) => Object.entries(model.declaration.imports?.asks ?? {}))
  const [today] =
    suggests && questions.length > 0
      ? await context.db.query<{ day: string }>(sql`SELECT ${context.today} AS day`)
      : []
  return questions.map(([key, question]) => {
    try {
      const day = parseInput(context, { type: 'date', isList: false }, answers[key] ?? today?.day)
      return { ...question, key, answer: String(day ?? '') }
    } catch (error) {
      throw error instanceof Refusal ? new Refusal(`${question.text} ${error.message}`) : error
    }
  })
}
