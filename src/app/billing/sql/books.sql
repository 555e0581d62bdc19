-- Writers of the books take turns, and nothing in the books is rewritten.

-- Waits for the books, and holds them until the transaction ends. Each writer rewrites one row,
-- once. So one whose snapshot misses another's work, as it can under REPEATABLE READ, gets a
-- serialization failure.
CREATE FUNCTION billing_lock_books() RETURNS void LANGUAGE plpgsql AS $$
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

-- Gives the mark by which the next batch of billing can follow this transaction.
CREATE FUNCTION billing_lead() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  mark text := pg_current_xact_id()::xid;
BEGIN
  PERFORM pg_advisory_xact_lock(hashtextextended('duebook.turn ' || mark, 0));
  RETURN mark;
END $$;

-- Takes the place after a batch that may still be writing. The two share the lock, which keeps all
-- others out. This one may insert its invoices at once, but posts them only when it has its turn.
CREATE FUNCTION billing_follow(mark text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_advisory_xact_lock_shared(hashtextextended('duebook.books', 0));
  IF pg_try_advisory_xact_lock_shared(hashtextextended('duebook.turn ' || mark, 0)) THEN
    PERFORM billing_await(mark);
  END IF;
  PERFORM set_config('duebook.leader', mark, true);
END $$;

-- The mark of the batch that this transaction follows, if any.
CREATE FUNCTION billing_leader() RETURNS text LANGUAGE sql STABLE AS $$
  SELECT nullif(current_setting('duebook.leader', true), '')
$$;

-- Waits for a batch to end. It must have committed, and be the last that had the books.
CREATE FUNCTION billing_await(mark text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_advisory_xact_lock_shared(hashtextextended('duebook.turn ' || mark, 0));
  IF NOT EXISTS (SELECT FROM "BooksTurn" WHERE xmin::text = mark) THEN
    RAISE serialization_failure USING MESSAGE = 'The batch before failed, or another writer came between.';
  END IF;
END $$;

-- Whoever writes an invoice or a payment holds the books first, with plain SQL too.
CREATE FUNCTION billing_take_turn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM billing_lock_books();
  RETURN NULL;
END $$;

CREATE TRIGGER take_turn BEFORE INSERT ON "Invoice" WHEN (billing_leader() IS NULL)
EXECUTE FUNCTION billing_take_turn();

-- Triggers fire in the order of their names, and this one must come before the sums and balances.
CREATE TRIGGER "_take_turn" AFTER INSERT ON "Invoice" WHEN (billing_leader() IS NOT NULL)
EXECUTE FUNCTION billing_take_turn();

CREATE TRIGGER take_turn BEFORE INSERT OR UPDATE ON "Payment" EXECUTE FUNCTION billing_take_turn();

-- True while a member's name is blotted out of payments and write-offs.
CREATE FUNCTION billing_is_erasing() RETURNS boolean LANGUAGE sql STABLE AS $$
  SELECT coalesce(current_setting('duebook.erasing', true) = 'on', false)
$$;

-- Refuses with the first argument, unless only the columns named by the others have changed. A merge
-- changes only whose a row is, and an erasure only the remarks on a payment or a write-off.
CREATE FUNCTION billing_keep() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'UPDATE' AND TG_NARGS > 1 AND to_jsonb(NEW) - TG_ARGV[1:] = to_jsonb(OLD) - TG_ARGV[1:] THEN
    RETURN NEW;
  END IF;
  IF TG_OP = 'UPDATE' AND TG_LEVEL = 'ROW' AND billing_is_merging()
    AND to_jsonb(NEW) - 'userId' = to_jsonb(OLD) - 'userId'
  THEN
    RETURN NEW;
  END IF;
  IF TG_OP = 'UPDATE' AND TG_TABLE_NAME IN ('Payment', 'WriteOff') AND billing_is_erasing()
    AND to_jsonb(NEW) - ARRAY['reference', 'reversalReason', 'reason']
      = to_jsonb(OLD) - ARRAY['reference', 'reversalReason', 'reason']
  THEN
    RETURN NEW;
  END IF;
  RAISE EXCEPTION '%', TG_ARGV[0];
END $$;

-- Only a trigger or an amendment may update an invoice.
CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "Invoice" FOR EACH ROW
WHEN (pg_trigger_depth() = 0 AND NOT billing_is_amending())
EXECUTE FUNCTION billing_keep('An issued invoice cannot be changed or deleted. Issue a credit note.');

-- Even they change only what is owed and credited, and delete nothing.
CREATE TRIGGER keep_while_settling BEFORE UPDATE OR DELETE ON "Invoice" FOR EACH ROW
EXECUTE FUNCTION billing_keep('An issued invoice cannot be changed or deleted. Issue a credit note.',
  'balance', 'credited', 'creditedFrom', 'writtenOff');

-- A line stays as it was issued.
CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "InvoiceLine" FOR EACH ROW
EXECUTE FUNCTION billing_keep('An issued invoice cannot be changed or deleted. Issue a credit note.');

-- A reissue carries a payment over to the new invoice.
CREATE TRIGGER keep_while_amending BEFORE UPDATE OR DELETE ON "Payment" FOR EACH ROW WHEN (billing_is_amending())
EXECUTE FUNCTION billing_keep('A payment cannot be changed or deleted. Reverse it.',
  'reversedOn', 'reversalReason', 'invoiceId');

-- The only other change to a payment is its reversal.
CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "Payment" FOR EACH ROW WHEN (NOT billing_is_amending())
EXECUTE FUNCTION billing_keep('A payment cannot be changed or deleted. Reverse it.', 'reversedOn', 'reversalReason');

-- A reversal is final.
CREATE TRIGGER keep_reversed BEFORE UPDATE ON "Payment" FOR EACH ROW WHEN (OLD."reversedOn" IS NOT NULL)
EXECUTE FUNCTION billing_keep('This payment has already been reversed.');

-- Only triggers write balances.
CREATE TRIGGER keep BEFORE INSERT OR UPDATE OR DELETE ON "MemberBalance" FOR EACH STATEMENT
WHEN (pg_trigger_depth() = 0)
EXECUTE FUNCTION billing_keep('A balance follows from invoices and payments, and cannot be edited.');

-- An invoice gets all its lines in one statement, and none later.
CREATE FUNCTION billing_keep_lines() RETURNS trigger LANGUAGE plpgsql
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

CREATE TRIGGER keep_complete AFTER INSERT ON "InvoiceLine" REFERENCING NEW TABLE AS added
EXECUTE FUNCTION billing_keep_lines();
