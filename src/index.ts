// It completes the type of a context.
import './schema/catalog/model.js'

export type { Context } from './schema/declarations/context.js'
export { listedRows } from './dashboard/listed-rows.js'
export type { Clock } from './database/clock.js'
export type { Queryable } from './database/queryable.js'
export { allOf, anyOf, empty, join, sql, type Sql } from './database/sql.js'
export { startOfDay } from './database/start-of-day.js'
export { siteAddress } from './http/site-address.js'
export { plainMail, queueMail, queuePlainMail } from './mail/queue.js'
export {
  afterInsert,
  createRecord,
  deleteRecord,
  readRecords,
  updateRecord,
} from './writing/by-name.js'
export { tracesOf, type Subject, type Traces } from './traces/traces.js'
export { Refusal } from './base/refusal.js'
export type * from './schema/declarations/define-action.js'
export * from './schema/declarations/define-config.js'
export type * from './schema/declarations/define-import.js'
export * from './schema/declarations/define-job.js'
export * from './schema/declarations/define-mail.js'
export * from './schema/declarations/define-model.js'
export type { Fieldset, Header } from './schema/declarations/define-page.js'
export * from './schema/declarations/define-panel.js'
export * from './schema/declarations/define-report.js'
export type * from './schema/declarations/define-rules.js'
export type { Choice, Tone, Value, Values } from './schema/declarations/description.js'
export type { Register } from './schema/declarations/register.js'
export type * from './schema/declarations/report.js'
export { counted } from './base/words.js'
export * from './site.js'
export { currencyDigits } from './values/currencies.js'
