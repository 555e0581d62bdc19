import { sql, type Context, type Sql } from '../../../index.js'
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
  if (issued.count > 0) await context.db.execute(movePast(sql`"Invoice" i WHERE ${issued.where}`))
  return issued
}

/** Moves the memberships past these charges or invoices. */
export function movePast(charged: Sql): Sql {
  return sql`
    UPDATE "Membership" m SET "nextBillingOn" = c.until
    FROM (SELECT "membershipId", max("periodEnd") AS until FROM ${charged} GROUP BY 1 ORDER BY 1) c
    WHERE m.id = c."membershipId"`
}
