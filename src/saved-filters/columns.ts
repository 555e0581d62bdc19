import type { Staff } from '../base/roles.js'
import { sql } from '../database/sql.js'
import type { Model } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'

type Chooser = Context & { staff: Staff }

/** Null while this staff member has the list's usual columns. */
export async function chosenColumns(
  { db, staff }: Chooser,
  model: Model,
): Promise<string[] | null> {
  const [found] = await db.query<{ names: string }>(sql`
    SELECT names::text FROM duebook.list_columns WHERE staff_id = ${staff.id} AND model = ${model.name}`)
  return found ? (JSON.parse(found.names) as string[]) : null
}

export async function chooseColumns(
  { db, staff }: Chooser,
  model: Model,
  names: string[] | null,
): Promise<void> {
  await db.execute(
    names
      ? sql`INSERT INTO duebook.list_columns VALUES (${staff.id}, ${model.name}, ${JSON.stringify(names)})
          ON CONFLICT (staff_id, model) DO UPDATE SET names = excluded.names`
      : sql`DELETE FROM duebook.list_columns WHERE staff_id = ${staff.id} AND model = ${model.name}`,
  )
}
