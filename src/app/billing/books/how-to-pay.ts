import { sql } from '../../../index.js'

/** The bank account of the organisation `o`, in groups of four, and then its own words. */
export const HOW_TO_PAY = sql`nullif(concat_ws(chr(10),
  'IBAN: ' || trim(regexp_replace(nullif(o.iban, ''), '(.{4})', ${'\\1 '}::text, 'g')),
  nullif(o."paymentInstructions", '')), '')`
