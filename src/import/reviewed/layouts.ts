// What staff have said about files with the same headings.
import { createHash } from 'node:crypto'
import { sql } from '../../database/sql.js'
import type { Context } from '../../schema/declarations/context.js'
import type { ReviewQuestion } from '../../schema/declarations/define-import.js'
import type { ReadOptions } from '../../sheets/reading.js'
import type { Parts } from './find-header.js'
import { isEntry, shaped } from './shapes.js'

export interface Choices extends Pick<ReadOptions, 'dates' | 'decimal'> {
  /** A name by `#3` for the third column. */
  map: Record<string, string>
  answers: Record<string, string>
}

export interface Layout {
  model: string
  key: string
  choices: Choices
}

/** Digits are left out, for a heading such as "Balance on 31 March". With no header, the dates' places tell. */
export function layoutKey(kind: string, { headers, rows }: Parts): string {
  const entry = headers.some(Boolean)
    ? undefined
    : rows.find(({ cells }) => isEntry(cells.map(shaped)))
  const marks = entry
    ? entry.cells
        .map(shaped)
        .map(({ shape, text }) => (shape === 'date' ? text.replace(/[\p{L}\d]/gu, '') : null))
    : headers.map((header) =>
        header
          .normalize('NFKC')
          .toLowerCase()
          .replace(/[\d\s]/g, ''),
      )
  return createHash('sha256')
    .update(JSON.stringify([kind, marks]))
    .digest('hex')
}

export async function recall({ db }: Context, model: string, key: string): Promise<Choices> {
  const [found] = await db.query<{ choices: Choices }>(sql`
    SELECT choices FROM duebook.import_layouts WHERE model = ${model} AND layout = ${key}`)
  return found?.choices ?? { map: {}, answers: {} }
}

/** An answer to a question that is open again is forgotten, and one that this file did not need is kept. */
export async function remember(
  { db }: Context,
  { model, key, choices }: Layout,
  questions: ReviewQuestion[],
): Promise<void> {
  const answers = new Map(Object.entries(choices.answers))
  for (const question of questions) {
    if (question.answer === undefined) answers.delete(question.key)
    else answers.set(question.key, question.answer)
  }
  await db.execute(sql`
    INSERT INTO duebook.import_layouts (model, layout, choices)
    VALUES (${model}, ${key}, ${JSON.stringify({ ...choices, answers: Object.fromEntries(answers) })})
    ON CONFLICT (model, layout) DO UPDATE SET choices = excluded.choices`)
}
