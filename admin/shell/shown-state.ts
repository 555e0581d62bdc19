import { hiddenAreas } from '../../src/dashboard/shown-areas.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Stored } from '../../src/settings/stored.js'
import type { AdminState } from '../protocol/protocol.js'

/** The models of a hidden area stay in the state, so that their pages open. */
export async function withoutHiddenAreas(
  context: Context,
  stored: Stored,
  state: AdminState,
): Promise<AdminState> {
  const hidden = (await hiddenAreas(context, stored)).flatMap(({ models }) => models)
  const areas = state.areas
    .map((area) => ({ ...area, models: area.models.filter((name) => !hidden.includes(name)) }))
    .filter(({ models }) => models.length > 0)
  return { ...state, areas }
}
