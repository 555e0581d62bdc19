import { sql, type Context } from '../../../index.js'

/** The first three invoices went by post. */
export async function addSampleLetters({ db }: Context): Promise<void> {
  await db.execute(sql`
    WITH first AS (SELECT id, "issuedOn" FROM "Invoice" ORDER BY id LIMIT 3),
    run AS (INSERT INTO "PrintRun" ("createdOn") SELECT max("issuedOn") FROM first RETURNING id)
    INSERT INTO "Letter" ("printRunId", "invoiceId") SELECT run.id, first.id FROM run, first`)
}
