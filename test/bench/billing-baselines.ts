// Two other ways to bill whole months. Each writes what Duebook does: the invoice, its line, its
// mail and the membership's next day, and through the triggers the balance and the running sums.
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { PrismaPg } from '@prisma/adapter-pg'
import { timed, type Bench } from './harness.js'
import { generateClient } from './stock.js'

const DAY_MS = 86_400_000

export const bareBilling = (today: string) => `
  WITH due AS (
    UPDATE "Membership" SET "nextBillingOn" = "nextBillingOn" + interval '1 month'
    WHERE "nextBillingOn" <= '${today}'
    RETURNING id, "userId", "planId", ("nextBillingOn" - interval '1 month')::date AS starts, "nextBillingOn" AS ends
  ), draft AS MATERIALIZED (
    SELECT nextval('"Invoice_id_seq"') AS "invoiceId", due.*, p.name, p.price, p.currency, p."taxPercent",
      round(p.price * p."taxPercent" / 100, 2) AS tax, u."fullName", u.email, u.address,
      billing_number(1, (SELECT max(billing_sequence(number)) FROM "Invoice") + row_number() OVER ()) AS number
    FROM due JOIN "Plan" p ON p.id = "planId" JOIN "User" u ON u.id = "userId"
  ), invoice AS (
    INSERT INTO "Invoice" (id, number, "userId", "membershipId", "periodStart", "periodEnd", net, tax, total,
      balance, currency, "issuedOn", "dueOn", "memberName", "memberEmail", "memberAddress", "issuerName")
    SELECT "invoiceId", number, "userId", id, starts, ends, price, tax, price + tax,
      price + tax, currency, '${today}', date '${today}' + 14, "fullName", email, address, 'Sample Club'
    FROM draft
  ), line AS (
    INSERT INTO "InvoiceLine" ("invoiceId", description, price, days, "periodDays", net, "taxPercent", tax)
    SELECT "invoiceId", name, price, ends - starts, ends - starts, price, "taxPercent", tax FROM draft
  )
  INSERT INTO duebook.outbox (key, kind, recipient, payload, queued_at, status_at)
  SELECT 'invoice:' || "invoiceId", 'invoice', email,
    jsonb_build_object('invoiceId', "invoiceId", 'subject', 'Invoice ' || number), now(), now()
  FROM draft`

/** Bills `count` memberships in a transaction each, and gives the milliseconds for one. */
export async function prismaLoop(bench: Bench, today: string, count: number) {
  const { PrismaClient } = await import(
    pathToFileURL(join(await generateClient(bench), 'index.js')).href
  )
  const prisma = new PrismaClient({
    adapter: new PrismaPg({ connectionString: bench.context.db.url }),
  })
  const issuedOn = new Date(today)
  let sequence = await prisma.invoice.count()
  const due = await prisma.membership.findMany({
    where: { nextBillingOn: { lte: issuedOn } },
    include: { user: true, plan: true },
    take: count,
  })
  const billOne = ({ id, user, plan, nextBillingOn: periodStart }: (typeof due)[number]) =>
    prisma.$transaction(async (tx: typeof prisma) => {
      const periodEnd = new Date(periodStart)
      periodEnd.setUTCMonth(periodEnd.getUTCMonth() + 1)
      const { price: net, taxPercent, currency } = plan
      const tax = net.mul(taxPercent).div(100).toDecimalPlaces(2)
      const number = `INV-${String(++sequence).padStart(7, '0')}`
      // The trigger writes the line of an invoice that comes without one.
      const { id: invoiceId } = await tx.invoice.create({
        select: { id: true },
        data: {
          ...{
            number,
            userId: user.id,
            membershipId: id,
            periodStart,
            periodEnd,
            currency,
            net,
            tax,
          },
          ...{
            total: net.add(tax),
            balance: net.add(tax),
            issuedOn,
            dueOn: new Date(+issuedOn + 14 * DAY_MS),
          },
          ...{ memberName: user.fullName, memberEmail: user.email, issuerName: 'Sample Club' },
        },
      })
      await tx.membership.update({
        where: { id },
        data: { nextBillingOn: periodEnd },
        select: { id: true },
      })
      const payload = JSON.stringify({ invoiceId, subject: `Invoice ${number}` })
      await tx.$executeRaw`INSERT INTO duebook.outbox (key, kind, recipient, payload, queued_at, status_at)
        VALUES (${`invoice:${invoiceId}`}, 'invoice', ${user.email}, ${payload}::jsonb, now(), now())`
    })
  const warmUp = due.splice(0, count / 10)
  for (const membership of warmUp) await billOne(membership)
  const ms = await timed(async () => {
    for (const membership of due) await billOne(membership)
  })
  await prisma.$disconnect()
  return ms / due.length
}
