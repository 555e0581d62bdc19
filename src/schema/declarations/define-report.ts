import type { Sql } from '../../database/sql.js'
import type { Context } from './context.js'
import type { Table } from './report.js'

/** Both days are included. */
export interface ReportContext extends Context {
  from: string
  to: string
}

export interface ReportSection {
  label: string
  table: Table
  /** A sentence below the table, or in its place if it has no rows. */
  note?: string
}

/** A printable page for a period that staff choose. */
export interface PeriodReport {
  name: string
  label?: string
  help?: string
  /** Only staff who may see all of these models get the report. */
  models: string[]
  /** Runs read-only, on one snapshot. */
  load(context: ReportContext): Promise<ReportSection[]>
  /** Its CSV file, which `duebook report NAME` writes too. The query gives these columns as text. */
  file?: { columns: string[]; query(context: ReportContext): Sql }
}

export function defineReport(report: PeriodReport): PeriodReport {
  return report
}
