/** More records than this take a job. */
export const MOST_AT_ONCE = 1000
export const ROWS_A_SET = 50_000
export const RECORDS_A_BATCH = 100
