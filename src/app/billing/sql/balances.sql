-- A member's balance in a currency is their invoices less payments and write-offs. One statement may
-- write several, whose triggers then fire in any order. So each adds only its own amount to the balance, and
-- settling does not read the balance.

-- An invoice is first reduced by its own credit notes, write-offs and payments. Whatever else the
-- member has paid settles the oldest invoices, so the debt that is left stands on the newest. Refuses
-- to leave a member refunded more than they overpaid. Each pair of a member and a currency comes once.
CREATE FUNCTION billing_settle_all(members int[], units text[]) RETURNS void LANGUAGE plpgsql
SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off
SET jit = off SET plan_cache_mode = force_generic_plan AS $$
DECLARE
  is_overdrawn boolean;
BEGIN
  WITH account AS MATERIALIZED (
    SELECT member, unit,
      (SELECT coalesce(sum(total), 0) FROM "Invoice" WHERE "userId" = member AND currency = unit)
      - (SELECT coalesce(sum(amount), 0) FROM "Payment" WHERE "userId" = member AND currency = unit AND "reversedOn" IS NULL)
      - (SELECT coalesce(sum(w.amount), 0) FROM "Invoice" i JOIN "WriteOff" w ON w."invoiceId" = i.id
        WHERE i."userId" = member AND i.currency = unit) AS debt
    FROM unnest(members, units) given (member, unit)
  ), settled AS MATERIALIZED (
    SELECT member, unit, debt, claim.* FROM account LEFT JOIN LATERAL (
      SELECT id, credited, written_off, sum(rest) OVER () AS claims, before,
        least(rest, greatest(debt + rest - sum(rest) OVER (ORDER BY "issuedOn" DESC, place DESC, id DESC), 0)) AS balance
      FROM (
        SELECT i.id, coalesce(first."issuedOn", i."issuedOn") AS "issuedOn", coalesce(first.id, i.id) AS place,
          c.credited, w.written_off, greatest(i.total - c.credited - w.written_off - p.paid, 0) AS rest,
          ARRAY[i.credited, i."writtenOff", i.balance]::numeric[] AS before
        FROM "Invoice" i LEFT JOIN LATERAL billing_first_issue(i."replacedInvoiceId") first ON TRUE,
          LATERAL (SELECT coalesce(sum(amount), 0) AS written_off FROM "WriteOff" WHERE "invoiceId" = i.id) w,
          LATERAL (SELECT coalesce(-sum(total), 0) AS credited FROM "Invoice" WHERE "creditedInvoiceId" = i.id) c,
          LATERAL (SELECT coalesce(sum(amount), 0) AS paid FROM "Payment" WHERE "invoiceId" = i.id AND "reversedOn" IS NULL) p
        WHERE i."userId" = member AND i.currency = unit AND i.total >= 0
      ) own
    ) claim ON TRUE
  ), changed AS MATERIALIZED (
    SELECT * FROM settled WHERE before <> ARRAY[credited, written_off, balance] ORDER BY id
  ), written AS (
    UPDATE "Invoice" i SET credited = s.credited, "writtenOff" = s.written_off, balance = s.balance
    FROM changed s WHERE i.id = s.id
  )
  SELECT bool_or(debt > coalesce(claims, 0)) INTO is_overdrawn FROM settled;
  IF is_overdrawn THEN
    RAISE EXCEPTION 'The member would have been refunded more than they overpaid. Reverse the refund first.';
  END IF;
END $$;

-- For one member in one currency.
CREATE FUNCTION billing_settle(member int, unit text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM billing_settle_all(ARRAY[member], ARRAY[unit]);
END $$;

-- The invoice that a chain of reissues began with. Its replacement takes its place among the debts.
CREATE FUNCTION billing_first_issue(replaced int) RETURNS TABLE (id int, "issuedOn" date) LANGUAGE sql STABLE AS $$
  WITH RECURSIVE chain AS (
    SELECT i.id, i."issuedOn", i."replacedInvoiceId" FROM "Invoice" i WHERE i.id = replaced
    UNION SELECT i.id, i."issuedOn", i."replacedInvoiceId" FROM chain JOIN "Invoice" i ON i.id = chain."replacedInvoiceId"
  )
  SELECT id, "issuedOn" FROM chain WHERE replaced IS NOT NULL AND "replacedInvoiceId" IS NULL
$$;

-- Marks the one balance that stands for a member in the list of users, so that a filter need not
-- compare it with their others. A debt comes before credit, and credit before a settled currency.
CREATE FUNCTION billing_mark_leading(members int[]) RETURNS void LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
BEGIN
  UPDATE "MemberBalance" b SET "isLeading" = ranked.leads
  FROM (
    SELECT id, "isLeading" AS led,
      row_number() OVER (PARTITION BY "userId" ORDER BY amount <= 0, amount = 0, currency) = 1 AS leads
    FROM "MemberBalance" WHERE "userId" = ANY (members)
  ) ranked
  WHERE b.id = ranked.id AND ranked.led <> ranked.leads;
END $$;

-- The mark follows every new balance, and every one that changes its sign.
CREATE FUNCTION billing_rank_balances() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  members int[];
BEGIN
  IF TG_OP = 'INSERT' THEN
    SELECT array_agg("userId") INTO members FROM written;
  ELSE
    SELECT array_agg("userId") INTO members FROM (
      SELECT "userId", currency, sign(amount) FROM written EXCEPT SELECT "userId", currency, sign(amount) FROM replaced
    ) changed;
  END IF;
  IF members IS NOT NULL THEN PERFORM billing_mark_leading(members); END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER rank AFTER INSERT ON "MemberBalance" REFERENCING NEW TABLE AS written
EXECUTE FUNCTION billing_rank_balances();

CREATE TRIGGER rank_changes AFTER UPDATE ON "MemberBalance" REFERENCING NEW TABLE AS written OLD TABLE AS replaced
EXECUTE FUNCTION billing_rank_balances();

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

-- Invoices cannot be truncated without the payments.
CREATE TRIGGER rebuild_balances AFTER TRUNCATE ON "Payment" EXECUTE FUNCTION billing_rebuild_balances();

CREATE TRIGGER rebuild_balances AFTER TRUNCATE ON "MemberBalance" EXECUTE FUNCTION billing_rebuild_balances();
