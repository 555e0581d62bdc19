// It completes the type of a context.
import './schema/model.js'

export type { Context } from './context.js'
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
} from './records/by-name.js'
export { Refusal } from './refusal.js'
export type * from './schema/define-action.js'
export * from './schema/define-config.js'
export type * from './schema/define-import.js'
export * from './schema/define-job.js'
export * from './schema/define-mail.js'
export * from './schema/define-model.js'
export * from './schema/define-panel.js'
export type * from './schema/define-rules.js'
export type { Choice, Tone, Value, Values } from './schema/description.js'
export type { Register } from './schema/register.js'
export type * from './schema/report.js'
export { counted } from './schema/words.js'
export * from './site.js'
export { currencyDigits } from './values/currencies.js'
