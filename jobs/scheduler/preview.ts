import { clockAt } from '../../src/database/clock.js'
import { sql } from '../../src/database/sql.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { JobScope } from '../../src/schema/declarations/define-job.js'
import type { Report } from '../../src/schema/declarations/report.js'
import type { ListedJob } from './job-list.js'

export interface RunOptions {
  scope?: JobScope
  /** An instant that stands in for now. */
  asOf?: string
}

export async function previewJob(
  context: Context,
  { label, definition }: ListedJob,
  { scope, asOf }: RunOptions,
): Promise<Report> {
  const preview = definition.preview?.bind(definition)
  if (!preview) return { summary: `${label} has no preview. Nothing has been changed.` }
  const clock = asOf === undefined ? {} : clockAt(context.timeZone, asOf)
  return context.db.transaction(async (db) => {
    // Rolled back, so a preview may try the real work and still change nothing.
    await db.execute(sql`SAVEPOINT preview`)
    const report = await preview({ ...context, ...clock, db, scope })
    await db.execute(sql`ROLLBACK TO preview`)
    return report
  })
}
