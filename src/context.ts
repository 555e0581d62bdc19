import type { Clock } from './database/clock.js'
import type { Queryable } from './database/connection.js'
import type { Recording } from './history/entry.js'
import type { Catalog } from './schema/model.js'
import type { Settings } from './settings.js'
import type { Staff } from './staff/roles.js'

/** What every piece of work is handed: no module keeps a connection or a setting of its own. */
export interface Context extends Clock {
  db: Queryable
  catalog: Catalog
  settings: Settings
  /** Who asked. Absent for the scheduler and commands, which may do anything. */
  staff?: Staff
  /** Whom history names when no staff member asked, such as a member who edits their profile. */
  actor?: string
  /** Set within an action, an undo, a bulk action or a job, which history records as one. */
  recording?: Recording
}
