-- Numbers

CREATE FUNCTION billing_sequence(number text) RETURNS bigint LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT ('0' || right(substr(number, length(rtrim(number, '0123456789')) + 1), 18))::bigint
$$;

-- Invoices and credit notes share one sequence.
CREATE FUNCTION billing_number(total numeric, sequence bigint) RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN total < 0 THEN 'CN-' ELSE 'INV-' END
    || CASE WHEN sequence < 1000000 THEN lpad(sequence::text, 7, '0') ELSE sequence::text END
$$;

-- Sorts as overdue, unpaid, paid, credited, credit note on any day, so an index can serve the status.
CREATE FUNCTION billing_standing(total numeric, credited numeric, balance numeric, due date)
RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN balance > 0 THEN least(due, '9999-12-28')
    WHEN total < 0 THEN '9999-12-31'
    WHEN total > 0 AND credited = total THEN '9999-12-30'
    ELSE '9999-12-29'
  END
$$;

CREATE INDEX "Invoice_sequence" ON "Invoice" (billing_sequence(number));
CREATE INDEX "Invoice_standing" ON "Invoice" (billing_standing(total, credited, balance, "dueOn"), id);
CREATE INDEX "Invoice_creditNotes" ON "Invoice" ("creditedInvoiceId") WHERE "creditedInvoiceId" IS NOT NULL;
CREATE UNIQUE INDEX "Invoice_requestKey" ON "Invoice" ("requestKey") WHERE "requestKey" IS NOT NULL;

-- The last column is null, and so never equal, for a credit note and an invoice whose days were all
-- given back. Unlike a partial index, this one also finds a membership's invoices.
CREATE UNIQUE INDEX "Invoice_once_a_period" ON "Invoice" (
  "membershipId", "periodStart", nullif(total >= 0 AND "creditedFrom" IS DISTINCT FROM "periodStart", false)
);
COMMENT ON INDEX "Invoice_once_a_period" IS 'This period has already been invoiced.';

-- Writers of the books take turns, each until its transaction ends.

CREATE FUNCTION billing_lock_books() RETURNS void LANGUAGE sql AS $$
  SELECT pg_advisory_xact_lock(hashtextextended('duebook.books', 0))
$$;

CREATE FUNCTION billing_take_turn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM billing_lock_books();
  RETURN NULL;
END $$;

CREATE TRIGGER take_turn BEFORE INSERT ON "Invoice" EXECUTE FUNCTION billing_take_turn();
CREATE TRIGGER take_turn BEFORE INSERT OR UPDATE ON "Payment" EXECUTE FUNCTION billing_take_turn();

-- Settling

-- An invoice is first reduced by its own credit notes and payments. Whatever else the member has
-- paid settles the oldest invoices, so the debt that is left stands on the newest.
CREATE FUNCTION billing_settle(member int, unit text) RETURNS void LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  debt numeric := (SELECT amount FROM "MemberBalance" WHERE "userId" = member AND currency = unit);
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

-- Invoices

-- For an invoice that is inserted with plain SQL.
CREATE FUNCTION billing_complete_invoice() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off AS $$
DECLARE
  latest bigint;
BEGIN
  SELECT u.id, coalesce(NEW.currency, p.currency),
    coalesce(NEW."memberName", nullif(u."fullName", ''), u.username),
    coalesce(NEW."memberEmail", u.email), coalesce(NEW."memberAddress", u.address)
  INTO NEW."userId", NEW.currency, NEW."memberName", NEW."memberEmail", NEW."memberAddress"
  FROM "Membership" m JOIN "User" u ON u.id = m."userId" JOIN "Plan" p ON p.id = m."planId"
  WHERE m.id = NEW."membershipId";
  IF NOT FOUND THEN PERFORM billing_refuse('membershipId', 'There is no such membership.'); END IF;
  NEW.tax := coalesce(NEW.tax, NEW.total - NEW.net, 0);
  NEW.net := coalesce(NEW.net, NEW.total - NEW.tax);
  NEW.total := coalesce(NEW.total, NEW.net + NEW.tax);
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

CREATE TRIGGER complete BEFORE INSERT ON "Invoice" FOR EACH ROW
WHEN (num_nulls(NEW.number, NEW."userId", NEW."memberName", NEW."memberEmail", NEW.balance) > 0)
EXECUTE FUNCTION billing_complete_invoice();

-- A plan cached while the tables were small must not scan them once they are large.
CREATE FUNCTION billing_post_invoices() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  account record;
BEGIN
  INSERT INTO "InvoiceLine" ("invoiceId", description, net, "taxPercent", tax)
  SELECT id, CASE WHEN total < 0 THEN 'Credit' ELSE 'Membership' END, net,
    least(abs(coalesce(100 * tax / nullif(net, 0), 0)), 100), tax
  FROM issued i WHERE NOT EXISTS (SELECT FROM "InvoiceLine" WHERE "invoiceId" = i.id OFFSET 0);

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

CREATE TRIGGER post AFTER INSERT ON "Invoice" REFERENCING NEW TABLE AS issued
EXECUTE FUNCTION billing_post_invoices();

-- Payments

CREATE FUNCTION billing_check_payment() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NEW.amount <> round(NEW.amount, billing_digits(NEW.currency)) THEN
    PERFORM billing_refuse('amount',
      format('An amount in %s has %s decimal places.', NEW.currency, billing_digits(NEW.currency)));
  END IF;
  IF NEW."invoiceId" IS NOT NULL AND NOT EXISTS (
    SELECT FROM "Invoice" WHERE id = NEW."invoiceId" AND "userId" = NEW."userId"
      AND currency = NEW.currency AND total >= 0 AND NEW.amount >= 0
  ) THEN
    PERFORM billing_refuse('invoiceId', 'A payment can only settle an invoice of the same member, in the same currency.');
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER check_payment BEFORE INSERT ON "Payment" FOR EACH ROW EXECUTE FUNCTION billing_check_payment();

-- Sums anew, because other payments of the same statement are already visible.
CREATE FUNCTION billing_post_payment() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "MemberBalance" ("userId", currency, amount)
  SELECT NEW."userId", NEW.currency,
    (SELECT coalesce(sum(total), 0) FROM "Invoice" WHERE "userId" = NEW."userId" AND currency = NEW.currency)
    - (SELECT coalesce(sum(amount), 0) FROM "Payment"
      WHERE "userId" = NEW."userId" AND currency = NEW.currency AND "reversedOn" IS NULL)
  ON CONFLICT ("userId", currency) DO UPDATE SET amount = excluded.amount;
  PERFORM billing_settle(NEW."userId", NEW.currency);
  RETURN NULL;
END $$;

CREATE TRIGGER post AFTER INSERT OR UPDATE ON "Payment" FOR EACH ROW EXECUTE FUNCTION billing_post_payment();

-- Nothing in the books is rewritten

-- Refuses with the first argument, unless only the columns named by the others have changed.
CREATE FUNCTION billing_keep() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'UPDATE' AND TG_NARGS > 1 AND to_jsonb(NEW) - TG_ARGV[1:] = to_jsonb(OLD) - TG_ARGV[1:] THEN
    RETURN NEW;
  END IF;
  RAISE EXCEPTION '%', TG_ARGV[0];
END $$;

CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "Invoice" FOR EACH ROW
WHEN (pg_trigger_depth() = 0 AND NOT billing_is_amending())
EXECUTE FUNCTION billing_keep('An issued invoice cannot be changed or deleted. Issue a credit note.');

CREATE TRIGGER keep_while_settling BEFORE UPDATE OR DELETE ON "Invoice" FOR EACH ROW
EXECUTE FUNCTION billing_keep('An issued invoice cannot be changed or deleted. Issue a credit note.',
  'balance', 'credited', 'creditedFrom');

CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "InvoiceLine" FOR EACH ROW
EXECUTE FUNCTION billing_keep('An issued invoice cannot be changed or deleted. Issue a credit note.');

CREATE FUNCTION billing_keep_lines() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
BEGIN
  IF EXISTS (
    SELECT FROM (SELECT "invoiceId", count(*) FROM added GROUP BY 1) a
    WHERE count < (SELECT count(*) FROM "InvoiceLine" WHERE "invoiceId" = a."invoiceId")
  ) THEN
    RAISE EXCEPTION 'An issued invoice cannot be changed or deleted. Issue a credit note.';
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER keep_complete AFTER INSERT ON "InvoiceLine" REFERENCING NEW TABLE AS added
EXECUTE FUNCTION billing_keep_lines();

CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "Payment" FOR EACH ROW
EXECUTE FUNCTION billing_keep('A payment cannot be changed or deleted. Reverse it.', 'reversedOn', 'reversalReason');

CREATE TRIGGER keep_reversed BEFORE UPDATE ON "Payment" FOR EACH ROW WHEN (OLD."reversedOn" IS NOT NULL)
EXECUTE FUNCTION billing_keep('This payment has already been reversed.');

CREATE TRIGGER keep BEFORE INSERT OR UPDATE OR DELETE ON "MemberBalance" FOR EACH STATEMENT
WHEN (pg_trigger_depth() = 0)
EXECUTE FUNCTION billing_keep('A balance follows from invoices and payments, and cannot be edited.');
