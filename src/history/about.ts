// All that history holds about one record and those that belong to it.
import { anyOf, sql, type Sql } from '../database/sql.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { Value } from '../schema/declarations/description.js'
import type { FieldChange } from './entry.js'
import { pageOf } from './record.js'

interface About {
  model: string
  id: string
  related?: Record<string, string[]>
}

export interface PastChange {
  at: Date
  kind: string
  model: string
  fields: Record<string, { before?: Value; after?: Value } | undefined>
}

const ERASED = 'Its details were erased.'

/** Only those of the records as they belong together today, so that none is someone else's. */
export async function readChanges({ db }: Context, about: About): Promise<PastChange[]> {
  const changes = await db.query<
    Omit<PastChange, 'fields'> & { fields: Record<string, FieldChange> }
  >(sql`
    SELECT entry.at, change.kind, change.model, change.fields
    FROM duebook.history_changes change JOIN duebook.history entry ON entry.id = change.entry_id
    WHERE (change.model, change.record_id) IN (${listOf(about)}) OR ${isUnderOwnEntry(about)}
    ORDER BY change.id`)
  return changes.map(({ fields, ...change }) => ({
    ...change,
    fields: Object.fromEntries(
      Object.entries(fields).map(([name, { before, after }]) => [
        name,
        { before: before?.value, after: after?.value },
      ]),
    ),
  }))
}

export async function handHistoryTo(
  { db, catalog, recording }: Context,
  { model, id }: About,
  heir: string,
): Promise<void> {
  const [from, to] = [id, heir].map((each) => pageOf(modelNamed(catalog, model), each))
  await db.execute(sql`
    WITH entries AS (
      UPDATE duebook.history SET record_id = ${heir} WHERE model = ${model} AND record_id = ${id} RETURNING id),
    steps AS (DELETE FROM duebook.undo_steps WHERE entry_id IN (TABLE entries))
    UPDATE duebook.history_changes SET pages = array_replace(pages, ${from}::text, ${to}::text),
      record_id = CASE WHEN model = ${model} AND record_id = ${id} THEN ${heir} ELSE record_id END
    WHERE pages @> ${[from]}::text[]`)
  if (recording?.entry) await showOnPage({ db, catalog }, recording.entry, { model, id: heir })
}

export async function eraseHistory(context: Context, about: About, title: string): Promise<void> {
  const { db, catalog, recording } = context
  const { model, id } = about
  const references = [...catalog.models.values()].flatMap((owner) =>
    [...owner.references.values()]
      .filter(({ target }) => target === model)
      .map(({ name }) => ({ owner: owner.name, name })),
  )
  const pointsHere = ({ owner, name }: { owner: string; name: string }): Sql => sql`
    model = ${owner} AND ${id} IN (fields -> ${name}::text #>> '{before,value}', fields -> ${name}::text #>> '{after,value}')`
  // Also the records that once pointed to it, and have since been deleted.
  const former = anyOf(references.filter(({ owner }) => owner !== model).map(pointsHere))
  await db.execute(sql`
    WITH own AS MATERIALIZED (
      ${listOf(about)} UNION SELECT model, record_id FROM duebook.history_changes WHERE ${former}),
    changes AS (
      UPDATE duebook.history_changes change SET title = ${title}, fields = '{}' FROM duebook.history entry
      WHERE entry.id = change.entry_id AND ((change.model, change.record_id) IN (TABLE own) OR ${isUnderOwnEntry(about)})
      RETURNING entry_id),
    entries AS (
      UPDATE duebook.history SET title = ${title}, obstacle = CASE WHEN kind IN ('edit', 'delete') THEN ${ERASED} END
      WHERE (model, record_id) IN (TABLE own) RETURNING id)
    DELETE FROM duebook.undo_steps WHERE entry_id IN (TABLE changes UNION TABLE entries
      -- An import keeps the values that it replaced, and lists no changes.
      UNION SELECT entry_id FROM duebook.undo_steps, json_array_elements(steps) step
      WHERE (step ->> 'model', step ->> 'id') IN (TABLE own))`)
  for (const reference of references.filter(({ owner }) => owner === model)) {
    await db.execute(sql`
      UPDATE duebook.history_changes SET fields = fields - ${reference.name}::text WHERE ${pointsHere(reference)}`)
  }
  if (!recording?.entry) return
  await showOnPage(context, recording.entry, about)
  // Or the action's own change would write the erased values down again.
  recording.entry = undefined
}

async function showOnPage(
  { db, catalog }: Pick<Context, 'db' | 'catalog'>,
  entry: string,
  { model, id }: About,
): Promise<void> {
  await db.execute(sql`
    INSERT INTO duebook.history_changes (entry_id, kind, model, record_id, title, fields, along, pages)
    SELECT id, 'edit', ${model}, ${id}, coalesce(title, ''), '{}', '[]', ${[pageOf(modelNamed(catalog, model), id)]}
    FROM duebook.history WHERE id = ${entry}`)
}

/** Such as the last values of a record that was merged into this one. */
function isUnderOwnEntry({ model, id }: About): Sql {
  return sql`(entry.model = ${model} AND entry.record_id = ${id} AND change.model = ${model} AND change.kind = 'delete')`
}

function listOf({ model, id, related = {} }: About): Sql {
  const all = Object.entries(related).flatMap(([name, ids]) => ids.map((each) => [name, each]))
  const records = JSON.stringify([[model, id], ...all])
  return sql`SELECT pair ->> 0, pair ->> 1 FROM jsonb_array_elements(${records}::jsonb) pair`
}
