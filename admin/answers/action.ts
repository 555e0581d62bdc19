import type { Response } from 'express'
import type { Runner } from '../../jobs/scheduler/runner.js'
import type { Role, Staff } from '../../src/base/roles.js'
import type { StoredRecord } from '../../src/reading/read.js'
import type { Model } from '../../src/schema/catalog/model.js'
import type { Where } from '../../src/schema/catalog/row.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Values } from '../../src/schema/declarations/description.js'
import type { Link } from '../../src/schema/declarations/report.js'
import type { Input } from '../../src/values/parse-changes.js'
import type { ActionOptions } from '../options/rules.js'
import type { ActionAnswer, ActionPlace, ActionView } from '../protocol/protocol.js'
import type { Query } from '../requests/query.js'

export interface ActionCall {
  context: Context & { staff: Staff }
  runner: Runner
  model: Model
  /** Those of the model that this staff member may use. */
  actions: AdminAction[]
  /** Only a POST may change anything. */
  isPost: boolean
  place: ActionPlace
  query: Query
  /** What a hook has narrowed a list to, beyond its filters. */
  within?: Where
  input: Input
  /** The part of the input that hooks have set. */
  byCode?: Input
  /** The record of a record action, or the selection of a bulk action. */
  records: StoredRecord[]
  /** For an action that answers with a file. */
  response: Response
}

export interface AdminAction {
  name: string
  places: ActionPlace[]
  /** The least role towards the model. It is checked before anything else runs. */
  role: Role
  /** In bulk, `all=true` with a list's filters may stand for the selection. `records` is then empty. */
  takesAll?: boolean
  /** Present for an action that gets a button and a dialog with no screen of its own. */
  view?: Omit<ActionView, 'name' | 'places' | 'takesAll'>
  /** What the developer's AdminJS options say of it. */
  options?: ActionOptions
  /** It exists only through those options. */
  isDevelopers?: boolean
  /** Whether a record's page offers it. */
  appliesTo?(values: Values, staff: Staff): boolean
  /** A `Refusal` with fields comes back as `record.errors`. */
  handle(call: ActionCall): Promise<ActionResult>
}

/** `link` is where to go next. It becomes the answer's `redirectUrl`. */
export type ActionResult = ActionAnswer & { link?: Link }

export function recordOf({ records: [record] }: ActionCall): StoredRecord {
  if (!record) throw new Error('A record action was called with no record')
  return record
}

export function success(message: string): ActionAnswer {
  return { notice: { type: 'success', message } }
}
