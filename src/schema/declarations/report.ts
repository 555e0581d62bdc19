import type { Tone } from './description.js'

export interface Money {
  /** An exact decimal in major units. */
  amount: string
  currency: string
}

/** A record's page, or a list with filters such as `{ status: 'overdue', 'total~~from': '10' }`. */
export interface Link {
  model: string
  id?: string
  filters?: Record<string, string>
}

/** The reader's screen formats numbers, money, dates and instants. */
export type CellValue = string | number | null | Money | { date: string } | { instant: string }
export type Cell = CellValue | { value: CellValue; link?: Link; tone?: Tone }

export interface Table {
  columns: string[]
  rows: Cell[][]
  /** Each row begins with a heading, which is translated as the columns are. Other cells are not. */
  hasRowHeadings?: boolean
  /** The places of the rows that are sums, from 0. */
  totals?: number[]
}

/** What an action or a job would do, shown before it is confirmed. */
export interface Report {
  summary: string
  table?: Table
  /** A text as it will go out, shown with its line breaks and never translated. */
  sample?: string
  warnings?: string[]
  /** For scripts: what a job would count, under the names that its run uses. */
  counts?: Record<string, number>
}
