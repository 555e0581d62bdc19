import { may, type Staff } from '../../src/base/roles.js'
import type { Model } from '../../src/schema/catalog/model.js'
import type { AdminAction } from '../answers/action.js'
import { withAdminJsActions } from './adminjs.js'
import { bulkActions } from './bulk.js'
import { declaredActions } from './declared.js'
import { deleteActions } from './delete.js'
import { downloadActions } from './download.js'
import { exportActions } from './export.js'
import { formActions } from './form.js'
import { historyActions } from './history.js'
import { importActions } from './import.js'
import { listActions } from './list.js'
import { listingActions } from './listing.js'
import { lockActions } from './locks.js'
import { neighbourActions } from './neighbours.js'
import { pagePartActions } from './page-parts.js'
import { restoreActions } from './restore.js'
import { rollupActions } from './rollups.js'
import { savedFilterActions } from './saved-filters.js'

const known = new WeakMap<Model, AdminAction[]>()

/** Every action of a model. A declared one replaces a built-in one of its name. */
export function actionsOf(model: Model): AdminAction[] {
  const sources = [
    listActions,
    listingActions,
    neighbourActions,
    pagePartActions,
    savedFilterActions,
    formActions,
    deleteActions,
    bulkActions,
    historyActions,
    restoreActions,
    downloadActions,
    importActions,
    exportActions,
    lockActions,
    rollupActions,
    declaredActions,
  ]
  const own = (): AdminAction[] => sources.flatMap((source) => source(model))
  const actions = known.get(model) ?? withAdminJsActions(model, own())
  known.set(model, actions)
  return actions
}

export function actionsFor(model: Model, staff: Staff): AdminAction[] {
  return actionsOf(model).filter(({ role }) => may(staff, model.name, role))
}
