import { sql } from '../database/sql.js'
import { queueMail } from '../mail/queue.js'
import { changesByModel, targetIds, type Change } from '../reading/change.js'
import type { Model } from '../schema/catalog/model.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { alertKind, staffToAlert, subjectOf, type Alert, type News } from './alert-mail.js'

export const MOST_NAMED = 20

export async function alertStaff(context: Context, changes: Change[]): Promise<void> {
  const grouped = changesByModel(changes)
  for (const model of context.catalog.models.values()) {
    if (!model.declaration.notify) continue
    const news = newsOf(context, model, grouped)
    if (news.length > 0) await queueAlerts(context, model, news)
  }
}

/** A record's inline rows and its links are part of it, from whichever page they were changed. */
function newsOf(context: Context, model: Model, grouped: Map<Model, Change[]>): News[] {
  const own = grouped.get(model) ?? []
  const isGone = ({ after }: Change): boolean =>
    !after || (!!model.declaration.softDelete && after.values.isDeleted === true)
  const gone = new Set(own.filter(isGone).map(({ before }) => before?.id))
  const ofRows = [...model.children.values()]
    .filter(({ name }) => model.declaration.inline?.[name])
    .flatMap(({ model: child, via }) =>
      targetIds(grouped.get(modelNamed(context.catalog, child)) ?? [], via),
    )
  const ofLinks = [...grouped.values()].flat().flatMap((change) => relinked(change, model))
  return [
    ...own.flatMap(({ before, after }) => (after ? [{ id: after.id, isNew: !before }] : [])),
    ...[...ofRows, ...ofLinks].map((id) => ({ id, isNew: false })),
  ].filter(({ id }) => !gone.has(id))
}

/** The records of `target` that a saved record was linked to or unlinked from. */
function relinked({ model, before, after }: Change, target: Model): string[] {
  return [...model.fields.values()].flatMap((field) => {
    if (!after || field.kind !== 'links' || field.target !== target.name) return []
    const [was, is] = [before, after].map(
      (record) => new Set(record?.targets[field.name]?.map(({ id }) => id)),
    )
    return [...(was ?? []), ...(is ?? [])].filter((id) => was?.has(id) !== is?.has(id))
  })
}

/** A transaction has one alert a model and recipient. Further saves in it add to that alert. */
async function queueAlerts(context: Context, model: Model, news: News[]): Promise<void> {
  const staff = await staffToAlert(context, model)
  if (staff.length === 0) return
  const kind = alertKind(model)
  // The time keeps keys apart after a restore, when transaction ids start again.
  const recipients = sql`
    SELECT id, email, concat_ws(':', ${kind}::text, extract(epoch FROM transaction_timestamp()), pg_current_xact_id(), id) AS key
    FROM duebook.staff WHERE id = ANY (${staff.map(({ id }) => id)})`
  const [earlier] = await context.db.query<{ payload: Alert }>(sql`
    DELETE FROM duebook.outbox WHERE key = ANY (ARRAY(SELECT key FROM (${recipients}) staff)) RETURNING payload`)
  const alert = joined(earlier?.payload, news)
  const payload = JSON.stringify({ ...alert, subject: subjectOf(model, alert) })
  await queueMail(
    context,
    sql`SELECT key, ${kind}::text AS kind, email AS recipient,
        ${payload}::jsonb || jsonb_build_object('staffId', id) AS payload
      FROM (${recipients}) staff`,
  )
}

function joined(earlier: Alert | undefined, news: News[]): Alert {
  const byId = new Map<string, News>()
  for (const item of [...(earlier?.news ?? []), ...news]) {
    if (item.isNew || !byId.has(item.id)) byId.set(item.id, item)
  }
  return {
    news: [...byId.values()].slice(0, MOST_NAMED),
    hasMore: earlier?.hasMore === true || byId.size > MOST_NAMED,
  }
}
