-- Taking turns

CREATE TABLE "BooksTurn" (
  "id" INTEGER NOT NULL DEFAULT 1,
  CONSTRAINT "BooksTurn_pkey" PRIMARY KEY ("id")
);

-- Each writer rewrites one row, once. So one whose snapshot misses another's work, as it can under
-- REPEATABLE READ, gets a serialization failure.
CREATE OR REPLACE FUNCTION billing_lock_books() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF current_setting('duebook.has_turn', true) = 'on' THEN RETURN; END IF;
  PERFORM pg_advisory_xact_lock(hashtextextended('duebook.books', 0));
  INSERT INTO "BooksTurn" DEFAULT VALUES ON CONFLICT (id) DO UPDATE SET id = excluded.id;
  PERFORM set_config('duebook.has_turn', 'on', true);
END $$;

CREATE FUNCTION billing_await_turn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM billing_lock_books();
  RETURN NEW;
END $$;

-- It fires before keep_terms, which then sees the invoices that were being written.
CREATE TRIGGER await_turn BEFORE UPDATE ON "Plan" FOR EACH ROW
WHEN ((NEW.currency, NEW."interval", NEW."intervalCount") <> (OLD.currency, OLD."interval", OLD."intervalCount"))
EXECUTE FUNCTION billing_await_turn();

-- What may enter the books, where nothing can be taken out again

CREATE FUNCTION billing_check_money(field text, amount numeric, currency text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF currency !~ '^[A-Z]{3}$' THEN
    PERFORM billing_refuse('currency', 'Enter a three-letter currency code, such as EUR or USD.');
  END IF;
  IF amount = 'NaN' OR amount <> round(amount, billing_digits(currency)) THEN
    PERFORM billing_refuse(field,
      format('An amount in %s has %s decimal places.', currency, billing_digits(currency)));
  END IF;
END $$;

CREATE OR REPLACE FUNCTION billing_check_payment() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.currency := upper(NEW.currency);
  PERFORM billing_check_money('amount', NEW.amount, NEW.currency);
  IF NEW."invoiceId" IS NOT NULL AND NOT EXISTS (
    SELECT FROM "Invoice" WHERE id = NEW."invoiceId" AND "userId" = NEW."userId"
      AND currency = NEW.currency AND total >= 0 AND NEW.amount >= 0
  ) THEN
    PERFORM billing_refuse('invoiceId', 'A payment can only settle an invoice of the same member, in the same currency.');
  END IF;
  RETURN NEW;
END $$;

CREATE OR REPLACE FUNCTION billing_complete_invoice() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off AS $$
DECLARE
  latest bigint;
BEGIN
  SELECT u.id, upper(coalesce(NEW.currency, p.currency)),
    coalesce(NEW."memberName", nullif(u."fullName", ''), u.username),
    coalesce(NEW."memberEmail", u.email), coalesce(NEW."memberAddress", u.address)
  INTO NEW."userId", NEW.currency, NEW."memberName", NEW."memberEmail", NEW."memberAddress"
  FROM "Membership" m JOIN "User" u ON u.id = m."userId" JOIN "Plan" p ON p.id = m."planId"
  WHERE m.id = NEW."membershipId";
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

-- Balances. One statement may write invoices and payments, whose triggers then fire in any order.
-- So each adds only its own amount to the balance, and settling does not read the balance.

CREATE OR REPLACE FUNCTION billing_post_payment() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "MemberBalance" AS b ("userId", currency, amount)
  VALUES (NEW."userId", NEW.currency,
    CASE WHEN TG_OP = 'UPDATE' AND OLD."reversedOn" IS NULL THEN OLD.amount ELSE 0 END
    - CASE WHEN NEW."reversedOn" IS NULL THEN NEW.amount ELSE 0 END)
  ON CONFLICT ("userId", currency) DO UPDATE SET amount = b.amount + excluded.amount;
  PERFORM billing_settle(NEW."userId", NEW.currency);
  RETURN NULL;
END $$;

-- An invoice is first reduced by its own credit notes and payments. Whatever else the member has
-- paid settles the oldest invoices, so the debt that is left stands on the newest.
CREATE OR REPLACE FUNCTION billing_settle(member int, unit text) RETURNS void LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  debt numeric := (SELECT coalesce(sum(total), 0) FROM "Invoice" WHERE "userId" = member AND currency = unit)
    - (SELECT coalesce(sum(amount), 0) FROM "Payment" WHERE "userId" = member AND currency = unit AND "reversedOn" IS NULL);
  claims numeric;
BEGIN
  WITH claim AS (
    SELECT i.id, i."issuedOn", c.credited, greatest(i.total - c.credited - p.paid, 0) AS rest
    FROM "Invoice" i,
      LATERAL (SELECT coalesce(-sum(total), 0) AS credited FROM "Invoice" WHERE "creditedInvoiceId" = i.id) c,
      LATERAL (SELECT coalesce(sum(amount), 0) AS paid FROM "Payment" WHERE "invoiceId" = i.id AND "reversedOn" IS NULL) p
    WHERE i."userId" = member AND i.currency = unit AND i.total >= 0
  ), settled AS (
    SELECT id, credited,
      least(rest, greatest(debt + rest - sum(rest) OVER (ORDER BY "issuedOn" DESC, id DESC), 0)) AS balance
    FROM claim
  ), written AS (
    UPDATE "Invoice" i SET credited = s.credited, balance = s.balance FROM settled s
    WHERE i."userId" = member AND i.id = s.id AND (i.credited, i.balance) <> (s.credited, s.balance)
  )
  SELECT coalesce(sum(rest), 0) INTO claims FROM claim;
  IF debt > claims THEN
    RAISE EXCEPTION 'The member would have been refunded more than they overpaid. Reverse the refund first.';
  END IF;
END $$;

-- Works out every balance from the invoices and payments, and settles the accounts that were wrong.
CREATE FUNCTION billing_rebuild_balances() RETURNS trigger LANGUAGE plpgsql SET jit = off AS $$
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

-- Invoices cannot be truncated without the payments.
CREATE TRIGGER rebuild_balances AFTER TRUNCATE ON "Payment" EXECUTE FUNCTION billing_rebuild_balances();
CREATE TRIGGER rebuild_balances AFTER TRUNCATE ON "MemberBalance" EXECUTE FUNCTION billing_rebuild_balances();

-- Mends the stored balances. Only a trigger may write them.
CREATE TRIGGER mend AFTER INSERT ON "BooksTurn" EXECUTE FUNCTION billing_rebuild_balances();
INSERT INTO "BooksTurn" DEFAULT VALUES;
DROP TRIGGER mend ON "BooksTurn";

-- It is the invoices and payments that keep a member from being deleted.
ALTER TABLE "MemberBalance" DROP CONSTRAINT "MemberBalance_userId_fkey",
  ADD CONSTRAINT "MemberBalance_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE RESTRICT;
