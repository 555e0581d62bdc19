import type { Sums } from '../../src/reading/lists/sums.js'
import type { ListOptions } from '../../src/schema/declarations/define-list.js'

/** What a model's list offers. Each part is absent where there is nothing to say. */
export interface Listing extends ListOptions {
  /** The fields that AdminJS's options keep out of the list. */
  unlisted?: string[]
  /** The money columns that `listSums` adds up. */
  summed?: string[]
  /** A card is moved by an edit of the board's field. */
  editsBoard?: boolean
}

/** `listColumns` gives this, and takes it as a POST. It is `a,b`, or null for the usual ones. */
export interface ColumnsAnswer {
  chosen: string | null
}

/** `listSums` takes `fields=a,b` and a list's search and filters. */
export interface SumsAnswer {
  sums: Sums
}

/** `listDays` takes `first=DATE` and a list's search and filters, and counts six weeks. */
export interface DaysAnswer {
  counts: Record<string, number>
}
