/** Further ways to work in a model's list. */
export interface ListOptions<Field extends string = string> {
  /** The fields that staff change in the list itself. */
  editInList?: Field[]
  /** Shows the records on their day, or on each day of their range. */
  calendar?: { from: Field; to?: Field }
  /** A column for each value of a field that has choices, or is a yes or no. */
  board?: {
    by: Field
    /** By value: the record action that takes a card there, in place of an edit of the field. */
    moves?: Record<string, string>
  }
}
