import { sql, type Context } from '../../../index.js'
import { mailDocuments, writeDocuments, type Issued } from './books.js'
import { charges, type ChargeScope } from './calendar.js'

/** Invoices and mails the charges. The caller's transaction must hold the memberships' row locks. */
export async function issueInvoices(context: Context, scope: ChargeScope): Promise<number> {
  const issued = await writeInvoices(context, scope)
  await mailDocuments(context, issued)
  return issued.count
}

export async function writeInvoices(context: Context, scope: ChargeScope): Promise<Issued> {
  const issued = await writeDocuments(context, charges(scope))
  if (issued.count === 0) return issued
  await context.db.execute(sql`
    UPDATE "Membership" m SET "nextBillingOn" = (
      SELECT max("periodEnd") FROM "Invoice" i
      WHERE i."membershipId" = m.id AND i."periodStart" >= m."nextBillingOn" AND (${issued.where}) IS TRUE
    )
    WHERE m.id = ANY(ARRAY(SELECT "membershipId" FROM "Invoice" i WHERE ${issued.where}))`)
  return issued
}
