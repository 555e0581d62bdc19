import { anyOf, join, sql } from '../database/sql.js'
import type { DeclaredArea } from '../schema/catalog/model.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { Stored } from '../settings/stored.js'

export interface AreaState extends DeclaredArea {
  /** It has records, or this is the demo, so it shows whatever an admin has chosen. */
  isPinned: boolean
  isShown: boolean
}

/** Every declared area, for the page on which admins choose. */
export async function areaStates(context: Context, stored: Stored): Promise<AreaState[]> {
  const areas = context.catalog.declaredAreas
  const pinned = await pinnedAmong(context, areas)
  return areas.map((area) => {
    const isPinned = pinned.includes(area)
    return { ...area, isPinned, isShown: isPinned || isChosen(area, stored) }
  })
}

/** Left out of the navigation and the home page. Their routes and jobs go on. */
export async function hiddenAreas(context: Context, stored: Stored): Promise<DeclaredArea[]> {
  const unwanted = context.catalog.declaredAreas.filter((area) => !isChosen(area, stored))
  const pinned = await pinnedAmong(context, unwanted)
  return unwanted.filter((area) => !pinned.includes(area))
}

function isChosen(
  { name, optional }: DeclaredArea,
  { areas = {}, showsAllAreas }: Stored,
): boolean {
  return Object.hasOwn(areas, name) ? areas[name] === true : showsAllAreas === true || !optional
}

/** A view's rows do not count, since they follow from other tables. */
async function pinnedAmong(context: Context, areas: DeclaredArea[]): Promise<DeclaredArea[]> {
  if (areas.length === 0 || context.settings.isDemo) return areas
  const tests = areas.map(({ models }) =>
    anyOf(
      models
        .map((name) => modelNamed(context.catalog, name))
        .filter(({ isView }) => !isView)
        .map(({ table }) => sql`EXISTS (SELECT FROM ${table})`),
    ),
  )
  const [row] = await context.db.query<{ found: boolean[] }>(
    sql`SELECT ARRAY[${join(tests, ', ')}] AS found`,
  )
  return areas.filter((_area, index) => row?.found[index])
}
