import { Refusal } from '../base/refusal.js'
import type { Staff } from '../base/roles.js'
import { sql } from '../database/sql.js'
import { matching } from '../reading/lists/list.js'
import { selectRecords } from '../reading/read.js'
import type { Model } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'
import { transact } from '../storing/transact.js'
import { checkAssignment } from './assignment.js'
import { checkCriteria } from './criteria.js'
import { isOpenTo, mayChange, selectFilters, type StoredFilter } from './read.js'
import type { Assignment } from './saved-filter.js'

export interface FilterToSave {
  /** Absent for a new one. */
  id?: number
  name: string
  isShared: boolean
  criteria: unknown
  assignment?: unknown
}

type Saver = Context & { staff: Staff }

const MOST_PER_MODEL = 100

/** Whoever saves a filter becomes its owner, so nobody writes an assignment in another's name. */
export async function saveFilter(
  given: Saver,
  model: Model,
  filter: FilterToSave,
): Promise<number> {
  const { id, name } = filter
  const criteria = checkCriteria(given, model, filter.criteria)
  const assignment = await assignmentOf(given, model, filter.assignment)
  const isShared = filter.isShared || assignment !== null
  return transact(given, model, async ({ db }) => {
    const context = { ...given, db }
    // PostgreSQL has the last word on the values of rare types.
    await selectRecords(context, model, {
      where: matching(context, model, criteria),
      fields: [],
      rest: () => sql`LIMIT 0`,
    })
    await db.execute(
      sql`SELECT FROM duebook.staff WHERE id = ${context.staff.id} FOR NO KEY UPDATE`,
    )
    if (id !== undefined) await changeableFilter(context, model, id)
    await checkRoomFor(context, model, filter)
    const values = sql`${model.name}, ${name}, ${context.staff.id}, ${isShared},
      ${JSON.stringify(criteria)}, ${assignment && JSON.stringify(assignment)}`
    const columns = sql`model, name, owner_id, is_shared, criteria, assignment`
    const [saved] = await db.query<{ id: number }>(
      id === undefined
        ? sql`INSERT INTO duebook.saved_filters (${columns}) VALUES (${values}) RETURNING id`
        : sql`UPDATE duebook.saved_filters SET (${columns}) = (${values}) WHERE id = ${id} RETURNING id`,
    )
    if (!saved) throw noSuchFilter()
    return saved.id
  })
}

async function assignmentOf(
  context: Context,
  model: Model,
  given: unknown,
): Promise<Assignment | null> {
  if (given === undefined || given === null) return null
  const { field, value } = await checkAssignment(context, model, given)
  return { field, value }
}

async function changeableFilter(context: Saver, model: Model, id: number): Promise<StoredFilter> {
  const [stored] = await selectFilters(context, sql`id = ${id} AND ${isOpenTo(context, model)}`)
  if (!stored) throw noSuchFilter()
  if (mayChange(context, stored)) return stored
  throw new Refusal('Only its owner or an admin may change this filter.', { kind: 'forbidden' })
}

function noSuchFilter(): Refusal {
  return new Refusal('This saved filter does not exist, or no longer does.', { kind: 'missing' })
}

async function checkRoomFor(
  { db, staff }: Saver,
  model: Model,
  { id = 0, name }: FilterToSave,
): Promise<void> {
  const [others] = await db.query<{ count: number; hasName: boolean | null }>(sql`
    SELECT count(*)::int, bool_or(duebook.lower(name) = duebook.lower(${name})) AS "hasName" FROM duebook.saved_filters
    WHERE model = ${model.name} AND owner_id = ${staff.id} AND id <> ${id}`)
  if (others?.hasName) throw Refusal.ofFields({ name: 'You already have a filter of this name.' })
  if (others && others.count >= MOST_PER_MODEL) {
    throw new Refusal(`You can save at most ${MOST_PER_MODEL} filters for one list.`)
  }
}

/** Gives the name that it had. */
export async function deleteFilter(context: Saver, model: Model, id: number): Promise<string> {
  const { name } = await changeableFilter(context, model, id)
  await context.db.execute(sql`DELETE FROM duebook.saved_filters WHERE id = ${id}`)
  return name
}
