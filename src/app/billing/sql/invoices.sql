-- What happens when an invoice or a credit note is issued.

-- The digits that end a number, or 0. The index "Invoice_sequence" holds its results.
CREATE FUNCTION billing_sequence(number text) RETURNS bigint LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT ('0' || right(substr(number, length(rtrim(number, '0123456789')) + 1), 18))::bigint
$$;

-- A document's number as it is printed. Invoices and credit notes share one sequence.
CREATE FUNCTION billing_number(total numeric, sequence bigint) RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN total < 0 THEN 'CN-' ELSE 'INV-' END
    || CASE WHEN sequence < 1000000 THEN lpad(sequence::text, 7, '0') ELSE sequence::text END
$$;

-- Sorts as overdue, unpaid, written off, paid, credited, credit note on any day, so an index can serve the
-- status. The index "Invoice_standing" holds its results.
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

-- An invoice that is inserted with plain SQL gets its member, amounts, days and the next number.
-- Its total fits its currency, and a credit note corrects an invoice of the same member and
-- currency.
CREATE FUNCTION billing_complete_invoice() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off AS $$
DECLARE
  latest bigint;
BEGIN
  SELECT u.id, upper(coalesce(NEW.currency, p.currency)),
    coalesce(NEW."memberName", nullif(u."fullName", ''), u.username),
    coalesce(NEW."memberEmail", u.email, ''), coalesce(NEW."memberAddress", u.address)
  INTO NEW."userId", NEW.currency, NEW."memberName", NEW."memberEmail", NEW."memberAddress"
  FROM (SELECT) one LEFT JOIN "Membership" m ON m.id = NEW."membershipId" LEFT JOIN "Plan" p ON p.id = m."planId"
  JOIN "User" u ON u.id = CASE WHEN NEW."membershipId" IS NULL THEN NEW."userId" ELSE coalesce(
    (SELECT "userId" FROM "Invoice" WHERE id = NEW."creditedInvoiceId" AND "membershipId" = m.id),
    (SELECT "payerId" FROM "User" WHERE id = m."userId"), m."userId") END;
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

CREATE TRIGGER complete BEFORE INSERT ON "Invoice" FOR EACH ROW
WHEN (num_nulls(NEW.number, NEW."userId", NEW."memberName", NEW."memberEmail", NEW.balance) > 0)
EXECUTE FUNCTION billing_complete_invoice();

-- Every new invoice has a line, is added to its member's balance, and is settled by any credit. A
-- plan cached while the tables were small must not scan them once they are large.
CREATE FUNCTION billing_post_invoices() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  batch record;
  account record;
BEGIN
  SELECT count(*), min(id), max(id), count("creditedInvoiceId") AS credits INTO batch FROM issued;
  -- Where the ids run without a gap, one pass shows that all have a line.
  IF (CASE WHEN batch.max::bigint - batch.min < batch.count THEN (
    SELECT count(DISTINCT "invoiceId") FROM "InvoiceLine" WHERE "invoiceId" BETWEEN batch.min AND batch.max
  ) END) IS DISTINCT FROM batch.count THEN
    INSERT INTO "InvoiceLine" ("invoiceId", description, net, "taxPercent", tax)
    SELECT id, CASE WHEN total < 0 THEN 'Credit' ELSE 'Membership' END, net,
      least(abs(coalesce(100 * tax / nullif(net, 0), 0)), 100), tax
    FROM issued i WHERE NOT EXISTS (SELECT FROM "InvoiceLine" WHERE "invoiceId" = i.id OFFSET 0);
  END IF;

  -- A credit note first takes back what was written off, or the member would get credit for it.
  IF batch.credits > 0 THEN
    INSERT INTO "WriteOff" ("invoiceId", amount, "bookedOn", reason)
    SELECT i.id, -least(i."writtenOff", -sum(n.total)), max(n."issuedOn"), min(n.number)
    FROM issued n JOIN "Invoice" i ON i.id = n."creditedInvoiceId" WHERE i."writtenOff" > 0 GROUP BY i.id;
  END IF;

  FOR account IN
    WITH added AS (
      SELECT "userId", currency, sum(total) AS total, bool_or(total <> balance) AS has_credit
      FROM issued GROUP BY 1, 2 ORDER BY 1, 2
    ), posted AS (
      INSERT INTO "MemberBalance" AS b ("userId", currency, amount) SELECT "userId", currency, total FROM added
      ON CONFLICT ("userId", currency) DO UPDATE SET amount = b.amount + excluded.amount
      RETURNING "userId", currency, amount
    )
    -- The sum is the balance before. A join could be planned for one row, and be kept for thousands.
    SELECT "userId", currency FROM (
      SELECT *, false AS has_credit FROM posted UNION ALL SELECT "userId", currency, -total, has_credit FROM added
    ) part GROUP BY 1, 2 HAVING bool_or(has_credit) OR sum(amount) < 0
  LOOP
    PERFORM billing_settle(account."userId", account.currency);
  END LOOP;
  RETURN NULL;
END $$;

CREATE TRIGGER post AFTER INSERT ON "Invoice" REFERENCING NEW TABLE AS issued
EXECUTE FUNCTION billing_post_invoices();
