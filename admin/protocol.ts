// What the server and the browser say to each other, on top of AdminJS's routes and shapes.
import type { JobRun, JobStatus } from '../jobs/job-run.js'
import type { FieldDescription, Scalar } from '../src/schema/description.js'
import type { Report } from '../src/schema/report.js'
import type { Staff } from '../src/staff/roles.js'

/** Stands in the page as JSON, in `<script id="duebook-state" type="application/json">`. */
export interface AdminState {
  rootPath: string
  staff: Staff
  timeZone: string
  lockSeconds: number
  /** The sidebar's groups, with the names of their models. */
  areas: { label: string; models: string[] }[]
  models: ModelView[]
}

export interface ModelView {
  name: string
  label: string
  pluralLabel: string
  help?: string
  /** In the order of the record's page. */
  fields: FieldDescription[]
  listFields: string[]
  /** The labels of what the search box looks in. */
  searchLabels: string[]
  related: RelatedView[]
  /** Records have `lockedBy` (an e-mail address) and `lockedUntil` in their params. */
  lockable: boolean
  can: { create: boolean; edit: boolean; delete: boolean }
  /** The custom actions that this staff member may run. */
  actions: ActionView[]
}

/** Rows of another model that point here. They are listed with `filters.<via>=<id>`. */
export interface RelatedView {
  name: string
  label: string
  model: string
  /** The reference on the other model, which a new row gets filled in. */
  via: string
  /** The other side of a one-to-one relation has at most one row. */
  isSingle: boolean
  columns: string[]
  /** Present when the rows are edited in place: the fields to edit. */
  inlineFields?: string[]
}

export type ActionPlace = 'resource' | 'record' | 'bulk'

export interface ActionView {
  name: string
  label: string
  help?: string
  places: ActionPlace[]
  inputs: FieldDescription[]
  /** A GET, with the inputs as its query, answers with `preview` and changes nothing. */
  hasPreview: boolean
}

export interface RecordView {
  id: string
  title: string
  /** Flattened as AdminJS does: a list is `tags.0`, `tags.1`, or `tags: []` when empty. */
  params: Record<string, Scalar | []>
  /** The targets of references, under the same keys as in `params`. */
  populated: Record<string, RecordView | undefined>
  /** By field. An inline row's field is `projects.2.name`, and the row itself `projects.2`. */
  errors: Record<string, { message: string } | undefined>
  baseError: { message: string; type?: string } | null
  /** The actions that apply to this record now, `edit`, `delete` and `releaseLock` among them. */
  recordActions: { name: string }[]
  bulkActions: { name: string }[]
}

export interface Notice {
  type: 'success' | 'error' | 'info'
  message: string
}

/** Every action answers in this shape. A refusal has `notice.type === 'error'`. */
export interface ActionAnswer {
  notice?: Notice
  record?: RecordView
  records?: RecordView[]
  redirectUrl?: string
  preview?: Report
  /** The job that the action started. */
  run?: JobRun
}

/**
 * `list` takes `page`, `perPage`, `sortBy`, `direction`, `q`, `filters.FIELD`, and
 * `filters.FIELD~~from`, `~~to` (both included) and `~~empty` (`true` or `false`).
 * `search` takes the same, and for a picker `for=MODEL.FIELD`, `forId`, and the form's values as
 * JSON in `values`.
 */
export interface ListAnswer extends ActionAnswer {
  records: RecordView[]
  meta: { total: number; page: number; perPage: number; sortBy: string; direction: 'asc' | 'desc' }
}

/** `new` and `edit` take these under a related list's name. Errors use the index in that array. */
export interface InlineRow {
  /** Absent for a new row. */
  _id?: string
  _delete?: boolean
  [field: string]: unknown
}

/** `GET api/pages/jobs`, which takes `job` and `page` for the runs; with `run=ID`, `{ run }`. */
export interface JobsAnswer {
  schedulerIsOn: boolean
  jobs: JobStatus[]
  runs: JobRun[]
  runsTotal: number
  runsPerPage: number
}

/** `POST api/pages/jobs`, answered with an `ActionAnswer`. `GET …?preview=JOB` gives `preview`. */
export interface JobsCommand {
  job: string
  command: 'run' | 'pause' | 'resume'
}
