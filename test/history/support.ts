import type { Client } from '../support/admin.js'
import type { DatabaseInUse } from '../support/database.js'

export function undo(staff: Client, entry: string | undefined) {
  return staff.post('/pages/history', { command: 'undo', entry })
}

export async function log(staff: Client, query: Record<string, string> = {}) {
  return (await staff.get('/pages/history', query)).history!.entries
}

export async function historyOf(staff: Client, model: string, id: string | number) {
  return (await staff.get(`${model}/records/${encodeURIComponent(id)}/history`)).history!.entries
}

export function remove(staff: Client, model: string, id: string | number) {
  return staff.post(`${model}/records/${encodeURIComponent(id)}/delete`)
}

export async function previewOf(staff: Client, model: string, id: string | number) {
  return (await staff.get(`${model}/records/${encodeURIComponent(id)}/delete`)).deletion!
}

/** Every row of the application's tables, as PostgreSQL writes it. */
export async function dump(t: DatabaseInUse) {
  const tables = await t.rows<{ name: string }>(`
    SELECT relid::regclass::text AS name FROM pg_stat_user_tables WHERE schemaname <> 'duebook'`)
  const selects = tables.map(
    ({ name }) => `SELECT $$${name}$$ || _row::text AS text FROM ${name} _row`,
  )
  return (await t.rows(`${selects.join(' UNION ALL ')} ORDER BY 1`)).map(({ text }) => text)
}

/** All that history and undo hold, as one text. */
export async function allKept(
  t: DatabaseInUse,
  tables = ['history', 'history_changes', 'undo_steps'],
) {
  const selects = tables.map((name) => `SELECT _row::text FROM duebook.${name} _row`)
  return JSON.stringify(await t.rows(selects.join(' UNION ALL ')))
}
