DROP FUNCTION billing_standing(numeric,numeric,numeric,date);
DROP TRIGGER keep ON "Payment";
DROP TRIGGER keep_while_settling ON "Invoice";

-- CreateEnum
CREATE TYPE "LineKind" AS ENUM ('JOINING_FEE', 'DISCOUNT');

-- AlterTable
ALTER TABLE "Invoice" ADD COLUMN     "replacedInvoiceId" INTEGER,
ADD COLUMN     "taxIncluded" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "writtenOff" DECIMAL(24,4) NOT NULL DEFAULT 0,
ALTER COLUMN "membershipId" DROP NOT NULL,
ALTER COLUMN "periodStart" DROP NOT NULL,
ALTER COLUMN "periodEnd" DROP NOT NULL;

-- AlterTable
ALTER TABLE "InvoiceLine" ADD COLUMN     "kind" "LineKind",
ADD COLUMN     "quantity" DECIMAL(14,4);

-- CreateTable
CREATE TABLE "WriteOff" (
    "id" SERIAL NOT NULL,
    "invoiceId" INTEGER NOT NULL,
    "amount" DECIMAL(24,4) NOT NULL,
    "bookedOn" DATE NOT NULL,
    "reason" VARCHAR(200) NOT NULL,

    CONSTRAINT "WriteOff_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "WriteOff_invoiceId_idx" ON "WriteOff"("invoiceId");

-- AddForeignKey
ALTER TABLE "Invoice" ADD CONSTRAINT "Invoice_replacedInvoiceId_fkey" FOREIGN KEY ("replacedInvoiceId") REFERENCES "Invoice"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- AddForeignKey
ALTER TABLE "WriteOff" ADD CONSTRAINT "WriteOff_invoiceId_fkey" FOREIGN KEY ("invoiceId") REFERENCES "Invoice"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- From src/app/billing/sql/balances.sql
CREATE OR REPLACE FUNCTION billing_settle(member int, unit text) RETURNS void LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  debt numeric := (SELECT coalesce(sum(total), 0) FROM "Invoice" WHERE "userId" = member AND currency = unit)
    - (SELECT coalesce(sum(amount), 0) FROM "Payment" WHERE "userId" = member AND currency = unit AND "reversedOn" IS NULL)
    - (SELECT coalesce(sum(w.amount), 0) FROM "Invoice" i JOIN "WriteOff" w ON w."invoiceId" = i.id
      WHERE i."userId" = member AND i.currency = unit);
  claims numeric;
BEGIN
  WITH claim AS (
    SELECT i.id, coalesce(first."issuedOn", i."issuedOn") AS "issuedOn", coalesce(first.id, i.id) AS place,
      c.credited, w.written_off, greatest(i.total - c.credited - w.written_off - p.paid, 0) AS rest
    FROM "Invoice" i LEFT JOIN LATERAL billing_first_issue(i."replacedInvoiceId") first ON TRUE,
      LATERAL (SELECT coalesce(sum(amount), 0) AS written_off FROM "WriteOff" WHERE "invoiceId" = i.id) w,
      LATERAL (SELECT coalesce(-sum(total), 0) AS credited FROM "Invoice" WHERE "creditedInvoiceId" = i.id) c,
      LATERAL (SELECT coalesce(sum(amount), 0) AS paid FROM "Payment" WHERE "invoiceId" = i.id AND "reversedOn" IS NULL) p
    WHERE i."userId" = member AND i.currency = unit AND i.total >= 0
  ), settled AS (
    SELECT id, credited, written_off,
      least(rest, greatest(debt + rest - sum(rest) OVER (ORDER BY "issuedOn" DESC, place DESC, id DESC), 0)) AS balance
    FROM claim
  ), written AS (
    UPDATE "Invoice" i SET credited = s.credited, "writtenOff" = s.written_off, balance = s.balance FROM settled s
    WHERE i."userId" = member AND i.id = s.id
      AND (i.credited, i."writtenOff", i.balance) <> (s.credited, s.written_off, s.balance)
  )
  SELECT coalesce(sum(rest), 0) INTO claims FROM claim;
  IF debt > claims THEN
    RAISE EXCEPTION 'The member would have been refunded more than they overpaid. Reverse the refund first.';
  END IF;
END $$;

-- From src/app/billing/sql/balances.sql
CREATE FUNCTION billing_first_issue(replaced int) RETURNS TABLE (id int, "issuedOn" date) LANGUAGE sql STABLE AS $$
  WITH RECURSIVE chain AS (
    SELECT i.id, i."issuedOn", i."replacedInvoiceId" FROM "Invoice" i WHERE i.id = replaced
    UNION SELECT i.id, i."issuedOn", i."replacedInvoiceId" FROM chain JOIN "Invoice" i ON i.id = chain."replacedInvoiceId"
  )
  SELECT id, "issuedOn" FROM chain WHERE replaced IS NOT NULL AND "replacedInvoiceId" IS NULL
$$;

-- From src/app/billing/sql/balances.sql
CREATE OR REPLACE FUNCTION billing_rebuild_balances() RETURNS trigger LANGUAGE plpgsql SET jit = off AS $$
DECLARE
  account record;
BEGIN
  DELETE FROM "MemberBalance" b
  WHERE NOT EXISTS (SELECT FROM "Invoice" WHERE "userId" = b."userId" AND currency = b.currency)
    AND NOT EXISTS (SELECT FROM "Payment" WHERE "userId" = b."userId" AND currency = b.currency);
  FOR account IN
    INSERT INTO "MemberBalance" AS b ("userId", currency, amount)
    SELECT "userId", currency, sum(total) FROM (
      SELECT "userId", currency, total FROM "Invoice"
      UNION ALL SELECT "userId", currency, -amount FROM "WriteOff" w JOIN "Invoice" i ON i.id = w."invoiceId"
      UNION ALL SELECT "userId", currency, CASE WHEN "reversedOn" IS NULL THEN -amount ELSE 0 END FROM "Payment"
    ) entry GROUP BY 1, 2
    ON CONFLICT ("userId", currency) DO UPDATE SET amount = excluded.amount WHERE b.amount <> excluded.amount
    RETURNING "userId", currency
  LOOP
    BEGIN
      PERFORM billing_settle(account."userId", account.currency);
    EXCEPTION WHEN raise_exception THEN
      RAISE WARNING 'The invoices of user % were not settled. %', account."userId", SQLERRM;
    END;
  END LOOP;
  PERFORM billing_mark_leading(ARRAY(
    SELECT "userId" FROM "MemberBalance" GROUP BY 1 HAVING count(*) > 1 OR NOT bool_or("isLeading")));
  RETURN NULL;
END $$;

-- From src/app/billing/sql/invoices.sql
CREATE FUNCTION billing_standing(total numeric, credited numeric, balance numeric, due date, written_off numeric)
RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN balance > 0 THEN least(due, '9999-12-27')
    WHEN written_off > 0 THEN '9999-12-28'
    WHEN total < 0 THEN '9999-12-31'
    WHEN total > 0 AND credited = total THEN '9999-12-30'
    ELSE '9999-12-29'
  END
$$;

-- From src/app/billing/sql/invoices.sql
CREATE OR REPLACE FUNCTION billing_complete_invoice() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off AS $$
DECLARE
  latest bigint;
BEGIN
  SELECT u.id, upper(coalesce(NEW.currency, p.currency)),
    coalesce(NEW."memberName", nullif(u."fullName", ''), u.username),
    coalesce(NEW."memberEmail", u.email, ''), coalesce(NEW."memberAddress", u.address)
  INTO NEW."userId", NEW.currency, NEW."memberName", NEW."memberEmail", NEW."memberAddress"
  FROM (SELECT) one LEFT JOIN "Membership" m ON m.id = NEW."membershipId" LEFT JOIN "Plan" p ON p.id = m."planId"
  JOIN "User" u ON u.id = CASE WHEN NEW."membershipId" IS NULL THEN NEW."userId" ELSE m."userId" END;
  IF NOT FOUND THEN PERFORM billing_refuse('membershipId', 'There is no such membership.'); END IF;
  NEW.tax := coalesce(NEW.tax, NEW.total - NEW.net, 0);
  NEW.net := coalesce(NEW.net, NEW.total - NEW.tax);
  NEW.total := coalesce(NEW.total, NEW.net + NEW.tax);
  PERFORM billing_check_money('total', NEW.total, NEW.currency);
  IF NEW."creditedInvoiceId" IS NOT NULL THEN
    PERFORM FROM "Invoice" WHERE id = NEW."creditedInvoiceId" AND "userId" = NEW."userId"
      AND currency = NEW.currency AND total >= 0;
    IF NOT FOUND THEN
      PERFORM billing_refuse('creditedInvoiceId',
        'A credit note can only correct an invoice of the same member, in the same currency.');
    END IF;
  END IF;
  NEW.balance := greatest(NEW.total, 0);
  NEW."issuedOn" := coalesce(NEW."issuedOn", NEW."periodStart");
  NEW."dueOn" := coalesce(NEW."dueOn", NEW."issuedOn");
  IF NEW.number IS NULL THEN
    -- As an argument, the query would keep billing_number from being inlined, and have it parsed each time.
    SELECT coalesce(max(billing_sequence(number)), 0) INTO latest FROM "Invoice";
    NEW.number := billing_number(NEW.total, latest + 1);
  END IF;
  RETURN NEW;
END $$;

-- From src/app/billing/sql/invoices.sql
CREATE OR REPLACE FUNCTION billing_post_invoices() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  account record;
BEGIN
  INSERT INTO "InvoiceLine" ("invoiceId", description, net, "taxPercent", tax)
  SELECT id, CASE WHEN total < 0 THEN 'Credit' ELSE 'Membership' END, net,
    least(abs(coalesce(100 * tax / nullif(net, 0), 0)), 100), tax
  FROM issued i WHERE NOT EXISTS (SELECT FROM "InvoiceLine" WHERE "invoiceId" = i.id OFFSET 0);

  -- A credit note first takes back what was written off, or the member would get credit for it.
  IF EXISTS (SELECT FROM issued WHERE "creditedInvoiceId" IS NOT NULL) THEN
    INSERT INTO "WriteOff" ("invoiceId", amount, "bookedOn", reason)
    SELECT i.id, -least(i."writtenOff", -sum(n.total)), max(n."issuedOn"), min(n.number)
    FROM issued n JOIN "Invoice" i ON i.id = n."creditedInvoiceId" WHERE i."writtenOff" > 0 GROUP BY i.id;
  END IF;

  FOR account IN
    WITH added AS (
      SELECT "userId", currency, sum(total) AS total, bool_or(total <> balance) AS has_credit
      FROM issued GROUP BY 1, 2
    ), posted AS (
      INSERT INTO "MemberBalance" AS b ("userId", currency, amount) SELECT "userId", currency, total FROM added
      ON CONFLICT ("userId", currency) DO UPDATE SET amount = b.amount + excluded.amount
    )
    SELECT "userId", currency FROM added a WHERE has_credit
      OR (SELECT amount < 0 FROM "MemberBalance" WHERE "userId" = a."userId" AND currency = a.currency)
  LOOP
    PERFORM billing_settle(account."userId", account.currency);
  END LOOP;
  RETURN NULL;
END $$;

-- From src/app/billing/sql/write-offs.sql
CREATE FUNCTION billing_post_write_off() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  invoice "Invoice";
BEGIN
  SELECT * INTO invoice FROM "Invoice" WHERE id = NEW."invoiceId";
  PERFORM billing_check_money('amount', NEW.amount, invoice.currency);
  IF NEW.amount > invoice.balance OR -NEW.amount > invoice."writtenOff" THEN
    PERFORM billing_refuse('amount', 'This is more than is left to pay, or than was written off.');
  END IF;
  UPDATE "MemberBalance" SET amount = amount - NEW.amount WHERE "userId" = invoice."userId" AND currency = invoice.currency;
  PERFORM billing_settle(invoice."userId", invoice.currency);
  RETURN NULL;
END $$;

-- From src/app/billing/sql/books.sql
CREATE TRIGGER keep_while_settling BEFORE UPDATE OR DELETE ON "Invoice" FOR EACH ROW
EXECUTE FUNCTION billing_keep('An issued invoice cannot be changed or deleted. Issue a credit note.',
  'balance', 'credited', 'creditedFrom', 'writtenOff');

-- From src/app/billing/sql/books.sql
CREATE TRIGGER keep_while_amending BEFORE UPDATE OR DELETE ON "Payment" FOR EACH ROW WHEN (billing_is_amending())
EXECUTE FUNCTION billing_keep('A payment cannot be changed or deleted. Reverse it.',
  'reversedOn', 'reversalReason', 'invoiceId');

-- From src/app/billing/sql/books.sql
CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "Payment" FOR EACH ROW WHEN (NOT billing_is_amending())
EXECUTE FUNCTION billing_keep('A payment cannot be changed or deleted. Reverse it.', 'reversedOn', 'reversalReason');

-- From src/app/billing/sql/write-offs.sql
CREATE TRIGGER take_turn BEFORE INSERT ON "WriteOff" EXECUTE FUNCTION billing_take_turn();

-- From src/app/billing/sql/write-offs.sql
CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "WriteOff" FOR EACH ROW
EXECUTE FUNCTION billing_keep('A write-off cannot be changed or deleted. Undo it on its invoice.');

-- From src/app/billing/sql/write-offs.sql
CREATE TRIGGER post AFTER INSERT ON "WriteOff" FOR EACH ROW EXECUTE FUNCTION billing_post_write_off();

-- From src/app/billing/sql/write-offs.sql
CREATE TRIGGER rebuild_balances AFTER TRUNCATE ON "WriteOff" EXECUTE FUNCTION billing_rebuild_balances();

CREATE INDEX "Invoice_standing" ON "Invoice" (billing_standing(total, credited, balance, "dueOn", "writtenOff"), id);
CREATE UNIQUE INDEX "Invoice_replaced_once" ON "Invoice" ("replacedInvoiceId") WHERE "replacedInvoiceId" IS NOT NULL;
COMMENT ON INDEX "Invoice_replaced_once" IS 'This invoice has already been reissued.';

ALTER TABLE "Invoice" ADD CONSTRAINT "Invoice_periodStart_check"
  CHECK (num_nulls("membershipId", "periodStart", "periodEnd") IN (0, 3));
COMMENT ON CONSTRAINT "Invoice_periodStart_check" ON "Invoice" IS 'An invoice has a membership and a period, or neither.';

ALTER TABLE "WriteOff" ADD CONSTRAINT "WriteOff_amount_check" CHECK ("amount" <> 0);
COMMENT ON CONSTRAINT "WriteOff_amount_check" ON "WriteOff" IS 'The amount cannot be zero.';
