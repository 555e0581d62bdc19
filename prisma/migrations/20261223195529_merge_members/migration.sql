DROP TRIGGER add_up_changes ON "Payment";

-- From src/app/billing/sql/books.sql
CREATE OR REPLACE FUNCTION billing_keep() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'UPDATE' AND TG_NARGS > 1 AND to_jsonb(NEW) - TG_ARGV[1:] = to_jsonb(OLD) - TG_ARGV[1:] THEN
    RETURN NEW;
  END IF;
  IF TG_OP = 'UPDATE' AND TG_LEVEL = 'ROW' AND billing_is_merging()
    AND to_jsonb(NEW) - 'userId' = to_jsonb(OLD) - 'userId'
  THEN
    RETURN NEW;
  END IF;
  RAISE EXCEPTION '%', TG_ARGV[0];
END $$;

-- From src/app/billing/sql/merging.sql
CREATE FUNCTION billing_is_merging() RETURNS boolean LANGUAGE sql STABLE AS $$
  SELECT coalesce(current_setting('duebook.merging', true) = 'on', false)
$$;

-- From src/app/billing/sql/merging.sql
CREATE FUNCTION billing_hand_over() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  part numeric;
BEGIN
  IF TG_TABLE_NAME = 'Invoice' THEN
    part := OLD.total - OLD."writtenOff";
  ELSE
    part := CASE WHEN OLD."reversedOn" IS NULL THEN -OLD.amount ELSE 0 END;
  END IF;
  INSERT INTO "MemberBalance" AS b ("userId", currency, amount)
  VALUES (OLD."userId", OLD.currency, -part), (NEW."userId", OLD.currency, part)
  ON CONFLICT ("userId", currency) DO UPDATE SET amount = b.amount + excluded.amount;
  RETURN NULL;
END $$;

-- From src/app/billing/sql/merging.sql
CREATE FUNCTION billing_merge(gone int, kept int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM billing_lock_books();
  PERFORM set_config('duebook.merging', 'on', true);
  UPDATE "Invoice" SET "userId" = kept WHERE "userId" = gone;
  UPDATE "Payment" SET "userId" = kept WHERE "userId" = gone;
  PERFORM set_config('duebook.merging', 'off', true), set_config('duebook.amending', 'on', true);
  UPDATE "Membership" SET "userId" = kept WHERE "userId" = gone;
  PERFORM billing_settle(kept, currency) FROM unnest(ARRAY(SELECT currency FROM "MemberBalance" WHERE "userId" = kept)) currency;
  PERFORM set_config('duebook.amending', 'off', true);
END $$;

-- From src/app/billing/sql/merging.sql
CREATE TRIGGER hand_over AFTER UPDATE OF "userId" ON "Invoice" FOR EACH ROW
WHEN (NEW."userId" <> OLD."userId") EXECUTE FUNCTION billing_hand_over();

-- From src/app/billing/sql/merging.sql
CREATE TRIGGER hand_over AFTER UPDATE OF "userId" ON "Payment" FOR EACH ROW
WHEN (NEW."userId" <> OLD."userId") EXECUTE FUNCTION billing_hand_over();

-- From src/app/billing/sql/sums.sql
CREATE TRIGGER add_up_changes AFTER UPDATE ON "Payment" REFERENCING NEW TABLE AS written
WHEN (NOT billing_is_merging()) EXECUTE FUNCTION billing_sum_payments();
