DROP TRIGGER add_up_changes ON "Payment";

-- From src/app/billing/sql/books.sql
CREATE FUNCTION billing_is_erasing() RETURNS boolean LANGUAGE sql STABLE AS $$
  SELECT coalesce(current_setting('duebook.erasing', true) = 'on', false)
$$;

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
  IF TG_OP = 'UPDATE' AND TG_TABLE_NAME IN ('Payment', 'WriteOff') AND billing_is_erasing()
    AND to_jsonb(NEW) - ARRAY['reference', 'reversalReason', 'reason']
      = to_jsonb(OLD) - ARRAY['reference', 'reversalReason', 'reason']
  THEN
    RETURN NEW;
  END IF;
  RAISE EXCEPTION '%', TG_ARGV[0];
END $$;

-- From src/app/billing/sql/sums.sql
CREATE TRIGGER add_up_changes AFTER UPDATE ON "Payment" REFERENCING NEW TABLE AS written
WHEN (NOT billing_is_merging() AND NOT billing_is_erasing()) EXECUTE FUNCTION billing_sum_payments();
