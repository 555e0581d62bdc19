DROP FUNCTION billing_charges("Membership","Plan",date,date);
DROP FUNCTION billing_discounts("Membership","Plan",date,date);
DROP FUNCTION billing_itemise("Plan",numeric,date,integer,integer,jsonb,boolean);
DROP FUNCTION billing_line("Plan",text,text,numeric,integer,integer,numeric,numeric);
DROP FUNCTION billing_take_next_turn(text);
DROP TRIGGER take_turn ON "Invoice";

-- DropIndex
DROP INDEX "MemberBalance_amount_userId_idx";

-- DropIndex
DROP INDEX "Membership_endsOn_idx";

-- CreateTable
CREATE TABLE "BilledName" (
    "userId" INTEGER NOT NULL,
    "text" TEXT
);

-- CreateIndex
CREATE INDEX "BilledName_userId_idx" ON "BilledName"("userId");

-- From src/app/billing/sql/balances.sql
CREATE OR REPLACE FUNCTION billing_settle_all(members int[], units text[]) RETURNS void LANGUAGE plpgsql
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

-- From src/app/billing/sql/books.sql
CREATE OR REPLACE FUNCTION billing_lock_books() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF current_setting('duebook.has_turn', true) = 'on' THEN RETURN; END IF;
  IF billing_leader() IS NULL THEN
    PERFORM pg_advisory_xact_lock(hashtextextended('duebook.books', 0));
  ELSE
    PERFORM billing_await(billing_leader());
  END IF;
  INSERT INTO "BooksTurn" DEFAULT VALUES ON CONFLICT (id) DO UPDATE SET id = excluded.id;
  PERFORM set_config('duebook.has_turn', 'on', true);
END $$;

-- From src/app/billing/sql/books.sql
CREATE FUNCTION billing_lead() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  mark text := pg_current_xact_id()::xid;
BEGIN
  PERFORM pg_advisory_xact_lock(hashtextextended('duebook.turn ' || mark, 0));
  RETURN mark;
END $$;

-- From src/app/billing/sql/books.sql
CREATE FUNCTION billing_follow(mark text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_advisory_xact_lock_shared(hashtextextended('duebook.books', 0));
  IF pg_try_advisory_xact_lock_shared(hashtextextended('duebook.turn ' || mark, 0)) THEN
    PERFORM billing_await(mark);
  END IF;
  PERFORM set_config('duebook.leader', mark, true);
END $$;

-- From src/app/billing/sql/books.sql
CREATE FUNCTION billing_leader() RETURNS text LANGUAGE sql STABLE AS $$
  SELECT nullif(current_setting('duebook.leader', true), '')
$$;

-- From src/app/billing/sql/books.sql
CREATE FUNCTION billing_await(mark text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_advisory_xact_lock_shared(hashtextextended('duebook.turn ' || mark, 0));
  IF NOT EXISTS (SELECT FROM "BooksTurn" WHERE xmin::text = mark) THEN
    RAISE serialization_failure USING MESSAGE = 'The batch before failed, or another writer came between.';
  END IF;
END $$;

-- From src/app/billing/sql/books.sql
CREATE OR REPLACE FUNCTION billing_keep_lines() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  new_lines record;
BEGIN
  SELECT count(*), min("invoiceId"), max("invoiceId") INTO new_lines FROM added;
  -- If all the lines from the first of these invoices to the last are new, none need be looked at alone.
  PERFORM FROM "InvoiceLine" WHERE "invoiceId" BETWEEN new_lines.min AND new_lines.max OFFSET new_lines.count LIMIT 1;
  IF NOT FOUND THEN RETURN NULL; END IF;
  IF EXISTS (
    SELECT FROM (SELECT "invoiceId", count(*) FROM added GROUP BY 1) a
    WHERE count < (SELECT count(*) FROM "InvoiceLine" WHERE "invoiceId" = a."invoiceId")
  ) THEN
    RAISE EXCEPTION 'An issued invoice cannot be changed or deleted. Issue a credit note.';
  END IF;
  RETURN NULL;
END $$;

-- From src/app/billing/sql/discounts.sql
CREATE FUNCTION billing_discount_ends(m "Membership", p "Plan", through date, stop date, since date, periods int)
RETURNS date LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
  RETURN (
    SELECT min(day) FROM (
      SELECT "periodStart" FROM "Invoice"
      WHERE "membershipId" = m.id AND "periodStart" < m."nextBillingOn" AND total >= 0
        AND "creditedFrom" IS DISTINCT FROM "periodStart"
      UNION ALL SELECT starts FROM billing_spans(m, p, through, stop)
    ) charge (day)
    LEFT JOIN LATERAL billing_periods(m, p, day, day) whole ON day >= m."anchorOn"
    WHERE (day < since) IS NOT TRUE
    GROUP BY coalesce(whole.starts, day), whole.ends ORDER BY 1 OFFSET periods LIMIT 1
  );
END $$;

-- From src/app/billing/sql/discounts.sql
CREATE FUNCTION billing_discounts(m "Membership", p "Plan", through date, stop date)
RETURNS TABLE (discounts jsonb) LANGUAGE sql STABLE PARALLEL SAFE AS $$
  SELECT jsonb_agg(jsonb_build_object('name', d.name, 'percent', d.percent, 'amount', d.amount,
    'since', d."startsOn", 'until', CASE WHEN d.periods IS NOT NULL
      THEN billing_discount_ends(m, p, through, stop, d."startsOn", d.periods) END) ORDER BY d.id)
  FROM "Discount" d WHERE d."membershipId" = m.id
$$;

-- From src/app/billing/sql/discounts.sql
CREATE FUNCTION billing_line(
  p "Plan", kind text, description text, price numeric, part int, whole int, amount numeric, tax numeric
) RETURNS jsonb LANGUAGE sql STABLE PARALLEL SAFE AS $$
  SELECT jsonb_build_object('kind', kind, 'description', description, 'quantity', NULL, 'price', price,
    'days', part, 'periodDays', whole, 'taxPercent', p."taxPercent", 'tax', tax,
    'net', CASE WHEN p."taxIncluded" THEN amount - tax ELSE amount END)
$$;

-- From src/app/billing/sql/discounts.sql
CREATE FUNCTION billing_itemise(
  p "Plan", price numeric, starts date, part int, whole int, discounts jsonb, joins boolean, whose text
) RETURNS jsonb LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
  amount numeric := billing_discounted(price, 0, part, whole, p.currency);
  tax numeric := billing_tax_on(amount, p."taxPercent", p."taxIncluded", p.currency);
  lines jsonb[] := ARRAY[billing_line(p, NULL, p.name || whose, price, part, whole, amount, tax)];
  taken numeric := 0;
  discount jsonb;
  off numeric;
  next_amount numeric;
  next_tax numeric;
BEGIN
  FOR n IN 0..coalesce(jsonb_array_length(discounts), 0) - 1 LOOP
    discount := discounts -> n;
    CONTINUE WHEN starts < (discount ->> 'since')::date OR starts >= (discount ->> 'until')::date;
    off := least(price - taken,
      coalesce((discount ->> 'amount')::numeric, trunc(price * (discount ->> 'percent')::numeric * 0.01, 4)));
    CONTINUE WHEN off = 0;
    taken := taken + off;
    next_amount := billing_discounted(price, taken, part, whole, p.currency);
    next_tax := billing_tax_on(next_amount, p."taxPercent", p."taxIncluded", p.currency);
    lines := lines || billing_line(p, 'DISCOUNT', discount ->> 'name' || whose, -off, part, whole,
      next_amount - amount, next_tax - tax);
    amount := next_amount;
    tax := next_tax;
  END LOOP;
  IF joins THEN
    amount := amount + p."joiningFee";
    lines := lines || billing_line(p, 'JOINING_FEE', 'Joining fee' || whose, p."joiningFee", NULL, NULL,
      p."joiningFee", billing_tax_on(amount, p."taxPercent", p."taxIncluded", p.currency) - tax);
  END IF;
  RETURN CASE WHEN cardinality(lines) > 1 THEN jsonb_build_object('amount', amount, 'lines', lines) END;
END $$;

-- From src/app/billing/sql/invoices.sql
CREATE OR REPLACE FUNCTION billing_post_invoices() RETURNS trigger LANGUAGE plpgsql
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

-- From src/app/billing/sql/merging.sql
CREATE OR REPLACE FUNCTION billing_merge(gone int, kept int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM billing_lock_books();
  PERFORM set_config('duebook.merging', 'on', true);
  UPDATE "Invoice" SET "userId" = kept WHERE "userId" = gone;
  UPDATE "BilledName" SET "userId" = kept WHERE "userId" = gone;
  UPDATE "Payment" SET "userId" = kept WHERE "userId" = gone;
  PERFORM set_config('duebook.merging', 'off', true), set_config('duebook.amending', 'on', true);
  UPDATE "Membership" SET "userId" = kept WHERE "userId" = gone;
  PERFORM billing_settle(kept, currency) FROM unnest(ARRAY(SELECT currency FROM "MemberBalance" WHERE "userId" = kept)) currency;
  PERFORM set_config('duebook.amending', 'off', true);
END $$;

-- From src/app/billing/sql/names.sql
CREATE FUNCTION billing_searched(name text, number text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT name || ' ' || left(number, length(rtrim(number, '0123456789')) + 1)
$$;

-- From src/app/billing/sql/names.sql
CREATE FUNCTION billing_note_names() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    DELETE FROM "BilledName";
    RETURN NULL;
  END IF;
  INSERT INTO "BilledName" ("userId", text)
  SELECT DISTINCT "userId", billing_searched("memberName", number) FROM issued i
  WHERE NOT EXISTS (
    SELECT FROM "BilledName" WHERE "userId" = i."userId" AND text = billing_searched(i."memberName", i.number) OFFSET 0);
  RETURN NULL;
END $$;

-- From src/app/billing/sql/names.sql
CREATE FUNCTION billing_forget_name() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.text := NULL;
  RETURN NEW;
END $$;

-- From src/app/billing/sql/charges.sql
CREATE FUNCTION billing_charges(m "Membership", p "Plan", through date, stop date, whose text DEFAULT '')
RETURNS TABLE (
  "periodStart" date, "periodEnd" date, "periodDays" int, net numeric, tax numeric, price numeric, lines jsonb
) LANGUAGE sql STABLE PARALLEL SAFE AS $$
  SELECT starts, ends, days,
    CASE WHEN p."taxIncluded" THEN amount - billing_tax_on(amount, p."taxPercent", true, p.currency) ELSE amount END,
    billing_tax_on(amount, p."taxPercent", p."taxIncluded", p.currency), price, items -> 'lines'
  FROM (
    SELECT *, CASE
        WHEN items IS NOT NULL THEN (items -> 'amount')::numeric
        WHEN ends - starts = days THEN round(price, billing_digits(p.currency))
        ELSE billing_prorate(price, ends - starts, days, p.currency)
      END AS amount
    FROM (
      SELECT starts, ends, days, price, CASE WHEN discounts IS NOT NULL OR joins
        THEN billing_itemise(p, price, starts, ends - starts, days, discounts, joins, whose) END AS items
      FROM (
        SELECT span.*, discounts, p."joiningFee" > 0 AND starts = billing_first_day(m) AS joins,
          coalesce(CASE WHEN EXISTS (SELECT FROM "PlanPrice") THEN (
            SELECT price FROM "PlanPrice" WHERE "planId" = p.id AND "startsOn" <= starts
            ORDER BY "startsOn" DESC LIMIT 1
          ) END, p.price) AS price
        FROM (
          SELECT CASE WHEN EXISTS (SELECT FROM "Discount")
            THEN (SELECT * FROM billing_discounts(m, p, through, stop)) END AS discounts
          OFFSET 0
        ) granted
        CROSS JOIN billing_spans(m, p, through, stop) span
        OFFSET 0
      ) priced
      OFFSET 0
    ) itemised
    OFFSET 0
  ) charge
$$;

-- From src/app/billing/sql/discounts.sql
CREATE OR REPLACE FUNCTION billing_discounted(price numeric, off numeric, part int, whole int, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN part = whole AND price - off >= whole
      THEN round(price, billing_digits(currency)) - round(off, billing_digits(currency))
    WHEN (price - off) * 10::numeric ^ billing_digits(currency) >= whole
      THEN billing_prorate(price, part, whole, currency) - billing_prorate(off, part, whole, currency)
    ELSE billing_prorate(price - off, part, whole, currency)
  END
$$;

-- From src/app/billing/sql/books.sql
CREATE TRIGGER take_turn BEFORE INSERT ON "Invoice" WHEN (billing_leader() IS NULL)
EXECUTE FUNCTION billing_take_turn();

-- From src/app/billing/sql/books.sql
CREATE TRIGGER "_take_turn" AFTER INSERT ON "Invoice" WHEN (billing_leader() IS NOT NULL)
EXECUTE FUNCTION billing_take_turn();

-- From src/app/billing/sql/names.sql
CREATE TRIGGER note_names AFTER INSERT ON "Invoice" REFERENCING NEW TABLE AS issued
EXECUTE FUNCTION billing_note_names();

-- From src/app/billing/sql/names.sql
CREATE TRIGGER clear_names AFTER TRUNCATE ON "Invoice" EXECUTE FUNCTION billing_note_names();

-- From src/app/billing/sql/names.sql
CREATE TRIGGER forget BEFORE UPDATE OF text ON "BilledName" FOR EACH ROW EXECUTE FUNCTION billing_forget_name();

-- With room on its page and no index on the amount, a balance is rewritten without touching an index.
ALTER TABLE "MemberBalance" SET (fillfactor = 45);

-- Billing rewrites every membership, and most have no end.
CREATE INDEX "Membership_ending" ON "Membership" ("endsOn") WHERE "endsOn" IS NOT NULL;

-- An import looks for each new member's namesakes.
CREATE INDEX "User_namesakes" ON "User" ("fullName" varchar_pattern_ops) WHERE "fullName" <> '';

-- Few invoices are paid in part, and billing adds none.
CREATE INDEX "Invoice_part_paid" ON "Invoice" (id) WHERE balance > 0 AND balance < total - credited - "writtenOff";

-- The name of a member who has been erased stays on the invoices alone.
INSERT INTO "BilledName" ("userId", text)
SELECT DISTINCT u.id, CASE WHEN u.username <> 'erased-' || u.id THEN billing_searched("memberName", number) END
FROM "Invoice" JOIN "User" u ON u.id = "userId" ORDER BY 1;

CREATE INDEX "BilledName_erased" ON "BilledName" ("userId") WHERE text IS NULL;

-- A name is indexed once for a member, and not again for each invoice. The invoices' list of pending
-- entries has room for a whole batch of billing, which the next batch merges.
DO $$
DECLARE
  form text := CASE WHEN EXISTS (SELECT FROM pg_ts_dict WHERE dictname = 'unaccent' AND dictnamespace = to_regnamespace('duebook'))
    THEN '(coalesce((ts_lexize(''duebook.unaccent'', %2$I::text))[1], %2$I::text))' ELSE '(%2$I::text)' END;
  creation text := 'CREATE INDEX "%1$s_search" ON %1$I USING gin (' || form || ' gin_trgm_ops) WITH (gin_pending_list_limit = %3$s)';
BEGIN
  DROP INDEX IF EXISTS "Invoice_search";
  EXECUTE format(creation, 'Invoice', 'number', 2048);
  EXECUTE format(creation, 'BilledName', 'text', 512);
END $$;
