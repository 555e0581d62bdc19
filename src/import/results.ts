import { Refusal } from '../base/refusal.js'
import { sql, type Sql } from '../database/sql.js'
import type { Model } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'
import type { Download } from '../schema/declarations/define-action.js'
import type { ImportReport } from './report.js'

const KEPT = sql`interval '7 days'`

/** Also removes the results that are too old to be read. */
export async function openResult({ db, now, staff }: Context, model: Model): Promise<string> {
  const [result] = await db.query<{ id: string }>(sql`
    WITH old AS (DELETE FROM duebook.imports WHERE started_at < ${now} - ${KEPT})
    INSERT INTO duebook.imports (staff_id, model, started_at)
    VALUES (${staff?.id}, ${model.name}, ${now}) RETURNING id`)
  return result?.id ?? ''
}

export async function saveRun({ db }: Context, id: string, run: string): Promise<void> {
  await db.execute(sql`UPDATE duebook.imports SET run_id = ${run} WHERE id = ${id}`)
}

export async function saveReport(
  { db }: Context,
  id: string,
  report: ImportReport,
  rejected?: Download,
): Promise<void> {
  await db.execute(sql`
    UPDATE duebook.imports SET report = ${JSON.stringify(report)}, rejected = ${rejected?.content},
      rejected_name = ${rejected?.fileName}, rejected_type = ${rejected?.contentType}
    WHERE id = ${id}`)
}

export function readResult(
  context: Context,
  model: Model,
  id: string,
): Promise<{ run: string; report: ImportReport | null }> {
  return readOwn(context, model, id, sql`run_id AS run, report`, sql`run_id`)
}

export function readRejected(context: Context, model: Model, id: string): Promise<Download> {
  const columns = sql`rejected_name AS "fileName", rejected_type AS "contentType", rejected AS content`
  return readOwn(context, model, id, columns, sql`rejected`)
}

async function readOwn<Row>(
  { db, now, staff }: Context,
  model: Model,
  id: string,
  columns: Sql,
  needed: Sql,
): Promise<Row> {
  const [row] = await db.query<Row>(sql`
    SELECT ${columns} FROM duebook.imports
    WHERE id::text = ${id.replaceAll('\0', '')} AND staff_id = ${staff?.id} AND model = ${model.name}
      AND started_at >= ${now} - ${KEPT} AND ${needed} IS NOT NULL`)
  if (row) return row
  throw new Refusal('This import is not yours, or is more than a week old.', { kind: 'missing' })
}
