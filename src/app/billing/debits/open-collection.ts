import { sql, type Sql } from '../../../index.js'

/** The invoice is in a file for the bank that is neither booked nor withdrawn, so nobody is asked to pay it. */
export function isBeingCollected(invoiceId: Sql): Sql {
  // Most of the month no debit is open, and that is asked once.
  return sql`((SELECT min("invoiceId") FROM "Debit" WHERE status = 'OPEN') IS NOT NULL
    AND EXISTS (SELECT FROM "Debit" open_debit WHERE open_debit."invoiceId" = ${invoiceId} AND open_debit.status = 'OPEN'))`
}
