// A club with every kind of fee and of payment, and the commands that a month of it takes.
import { startCheckout } from '../../src/app/billing/cards/checkout.js'
import { prepareLinks, tokenFor } from '../../src/app/billing/cards/links.js'
import { targetDayFrom } from '../../src/app/billing/debits/target-days.js'
import { CREDITOR, IBANS } from '../app/billing/debits/collecting.js'
import { batch, statement } from '../app/billing/debits/statements.js'
import { amt, details, entry } from '../app/billing/imports/bank-files/samples.js'
import { transfer } from '../app/billing/imports/statements.js'
import type { DatabaseInUse } from '../support/database.js'
import type { Account } from '../support/stripe/account.js'
import { rowsOf } from './books.js'

const MEMBERS = 4500
/** They are billed by the day, so that a month has batches enough to overlap. */
const VISITORS = 400

export interface Command {
  args: string[]
  stdin?: string
}

export async function found(t: DatabaseInUse) {
  await t.setClock('2030-01-01T08:00Z')
  await prepareLinks(t.context)
  await t.rows(`${CREDITOR};
    INSERT INTO "Plan" (name, price, currency, interval, "intervalCount", "taxPercent", "taxIncluded",
      "renewalMonth", "renewalDay", "joiningFee") VALUES
      ('Desk', 19.99, 'EUR', 'MONTH', 1, 19, false, NULL, NULL, NULL),
      ('Month', 24.5, 'EUR', 'MONTH', 1, 7, true, NULL, 1, 15),
      ('Quarter', 70, 'EUR', 'MONTH', 3, 0, false, 2, 1, NULL),
      ('Day', 1.5, 'USD', 'DAY', 1, 0, false, NULL, NULL, NULL);
    INSERT INTO "PlanPrice" ("planId", "startsOn", price) VALUES (1, '2030-04-01', 21.5), (2, '2031-01-01', 26);
    INSERT INTO "User" (id, username, email) SELECT n, 'm' || n, n || '@example.org' FROM generate_series(1, ${MEMBERS}) n;
    UPDATE "User" SET "payerId" = id - 1 WHERE id % 4 = 2;
    INSERT INTO "Membership" (id, "userId", "planId", "startsOn")
    SELECT id, id, 1 + id % 3, date '2029-12-10' + id % 20 FROM "User";
    INSERT INTO "Discount" ("membershipId", name, percent, amount, periods)
    SELECT id, 'Reduced', nullif(id % 2, 0) * 25, nullif(1 - id % 2, 0) * 3, nullif(id % 7, 0) FROM "Membership" WHERE id % 5 < 2;
    INSERT INTO "Mandate" ("userId", iban, reference, "signedOn", "createdAt")
    SELECT id, '${IBANS[0]}', 'M-' || id, '2029-12-01', '2029-12-01' FROM "User" WHERE id % 12 = 1;
    INSERT INTO "User" (id, username, email)
    SELECT ${MEMBERS} + n, 'v' || n, 'v' || n || '@example.org' FROM generate_series(1, ${VISITORS}) n;
    INSERT INTO "Membership" (id, "userId", "planId", "startsOn")
    SELECT id, id, 4, '2029-12-01' FROM "User" WHERE id > ${MEMBERS};
    ANALYZE`)
}

/** Each step prepares what the outside world does, and gives the command that books it. */
export function stepsOf(month: number) {
  const day = (date: number) => new Date(Date.UTC(2030, month, date)).toISOString().slice(0, 10)
  const on = (t: DatabaseInUse, date: number) => t.setClock(`${day(date)}T08:00Z`)
  return {
    async billing(t: DatabaseInUse): Promise<Command> {
      await on(t, 1)
      return { args: ['job', 'run', 'billing'] }
    },
    async debits(): Promise<Command> {
      return { args: ['debits', 'create', '--on', targetDayFrom(day(16))] }
    },
    async statement(t: DatabaseInUse): Promise<Command> {
      await on(t, 24)
      const lines = (await bankLines(t, month)).map((line) => line.replace('2026-03-02', day(23)))
      return { args: ['import', 'statement', '-'], stdin: statement(...lines) }
    },
    async cards(t: DatabaseInUse, account: Account): Promise<Command> {
      account.events = []
      account.now = () => Date.parse(`${day(24)}T07:00Z`) / 1000
      const invoices = await t.rows<{ id: number }>(`
        SELECT DISTINCT ON ("userId") id FROM "Invoice" WHERE "userId" % 600 = 11 AND balance > 0
        ORDER BY "userId", "periodStart" DESC`)
      for (const [at, { id }] of invoices.entries()) {
        const payable = { invoiceId: id, isForAll: false }
        await startCheckout(t.context, payable, (await tokenFor(t.context, payable))!)
        const session = account.pay()
        if (at % 3 === 0) account.refund(session, 500)
      }
      return { args: ['job', 'run', 'cards'] }
    },
  }
}

/** The collection, a few returns with a fee, transfers, and some money that nobody can place. */
async function bankLines(t: DatabaseInUse, month: number) {
  const [collection] = await t.rows<Record<string, string>>(
    'SELECT id, reference, round(total, 2) AS total, "debitCount" FROM "Collection" ORDER BY id DESC LIMIT 1',
  )
  const { id, reference, total, debitCount } = collection!
  const returns = await t.rows<Record<string, string>>(`
    SELECT "endToEndId", round(d.amount, 2) AS amount, round(d.amount + 3, 2) AS taken
    FROM "Debit" d JOIN "Invoice" i ON i.id = "invoiceId"
    WHERE "collectionId" = ${id} AND i."userId" % 97 = ${month % 97}`)
  const transfers = await t.rows<Record<string, string>>(`
    SELECT number, round(balance, 2) AS amount, "membershipId" || '-' || "periodStart" AS key FROM "Invoice"
    WHERE "userId" % 24 = 3 AND balance > 0 AND currency = 'EUR'`)
  return [
    batch(total!, reference!, Number(debitCount)).replace('BATCH', `BATCH-${month}`),
    ...returns.map(({ endToEndId, amount, taken }) =>
      entry(
        `-${taken}`,
        details(`<Refs><EndToEndId>${endToEndId}</EndToEndId></Refs>
          <AmtDtls><InstdAmt>${amt(amount)}</InstdAmt></AmtDtls><RtrInf><Rsn><Cd>AM04</Cd></Rsn></RtrInf>`),
        { id: endToEndId },
      ),
    ),
    ...transfers.map(({ number, amount, key }) => transfer(amount!, number!, { id: key })),
    transfer('7.77', 'Donation', { id: `GIFT-${month}` }),
  ]
}

const INVOICE = `concat_ws('/', i."membershipId", i."periodStart")`

/** Numbers depend on which process comes first, so an invoice goes by its membership and period. */
export async function ledgerOf({ db }: DatabaseInUse) {
  const digest = (query: string) =>
    rowsOf(db, `SELECT count(*), md5(string_agg(r::text, ' ' ORDER BY r::text)) FROM (${query}) r`)
  return {
    invoices:
      await digest(`SELECT ${INVOICE}, "userId", "periodEnd", total, balance, "issuedOn", "dueOn",
      l.description, l.net, l.tax FROM "Invoice" i JOIN "InvoiceLine" l ON l."invoiceId" = i.id`),
    numbers: await digest('SELECT number FROM "Invoice"'),
    memberships: await digest('SELECT id, "nextBillingOn" FROM "Membership"'),
    balances: await digest('SELECT "userId", currency, amount FROM "MemberBalance"'),
    payments: await digest(`SELECT ${INVOICE}, p."userId", amount, method, "paidOn", "reversedOn"
      FROM "Payment" p LEFT JOIN "Invoice" i ON i.id = "invoiceId"`),
    debits: await digest(`SELECT ${INVOICE}, amount, status, fee, "collectOn", c.total
      FROM "Debit" JOIN "Invoice" i ON i.id = "invoiceId" FULL JOIN "Collection" c ON c.id = "collectionId"`),
    lines: await digest('SELECT amount, status, rest FROM "Transaction"'),
    cards: await digest(
      `SELECT ${INVOICE}, status, booked FROM "CardPayment" JOIN "Invoice" i ON i.id = "invoiceId"`,
    ),
    mailed: await digest(`SELECT ${INVOICE} FROM duebook.outbox,
      jsonb_array_elements(coalesce(payload -> 'invoiceIds', jsonb_build_array(payload -> 'invoiceId'))) one
      JOIN "Invoice" i ON i.id = one::int WHERE kind IN ('invoice', 'household')`),
  }
}
