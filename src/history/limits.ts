/** The characters of one value that an entry shows. */
export const LONGEST_SHOWN = 2000
/** The items of one list that an entry shows. */
export const MOST_ITEMS_SHOWN = 100

export const UNDO_DAYS = 30
export const UNDO_ROWS = 10_000
export const UNDO_BYTES = 10_000_000

export const TOO_MANY_ROWS = `It involves more than ${UNDO_ROWS.toLocaleString('en')} rows.`
export const TOO_MANY_BYTES = `It involves more than ${UNDO_BYTES / 1e6} MB of data.`
