import type { Reach, RecordActionContext } from './define-action.js'
import type { Report } from './report.js'

/** What a record's page answers at a glance. */
export interface Header<Field extends string = string> {
  /** Badges beside the title. A flag shows its label while it holds. */
  status?: Field[]
  figures?: Field[]
  /**
   * The actions that get a button, while the others and "Delete" go in a menu. `orders.cancel` is
   * that action of the rows in a related list.
   */
  actions?: string[]
}

/** A group on a record's page and its form. What no fieldset names comes last, or in a tab "More". */
export interface Fieldset<
  Field extends string = string,
  Relation extends string = string,
> extends Pick<Reach, 'reads'> {
  label?: string
  /** The label of the tab that it stands in. The default is "Details". */
  tab?: string
  fields?: Field[]
  /** Related lists, which show their rows at once. */
  related?: Relation[]
  /** `address` takes half the width and has no labels; `totals` is a column of sums. */
  look?: 'address' | 'totals'
  /** A sentence and a table on the page, for staff who may see the models in `reads`. */
  report?(context: RecordActionContext): Promise<Report | undefined>
}

export interface PageOptions<Field extends string = string, Relation extends string = string> {
  header?: Header<Field>
  fieldsets?: Fieldset<Field, Relation>[]
  /** Related lists of which the form for a new record takes a first row, with these fields. */
  withNew?: Partial<Record<Relation, string[]>>
}
