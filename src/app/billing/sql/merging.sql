-- Two members become one. Their documents change hands, and no sum of the books changes.

-- True while a merge hands invoices and payments over.
CREATE FUNCTION billing_is_merging() RETURNS boolean LANGUAGE sql STABLE AS $$
  SELECT coalesce(current_setting('duebook.merging', true) = 'on', false)
$$;

-- What a document adds to a balance goes with it.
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

CREATE TRIGGER hand_over AFTER UPDATE OF "userId" ON "Invoice" FOR EACH ROW
WHEN (NEW."userId" <> OLD."userId") EXECUTE FUNCTION billing_hand_over();

CREATE TRIGGER hand_over AFTER UPDATE OF "userId" ON "Payment" FOR EACH ROW
WHEN (NEW."userId" <> OLD."userId") EXECUTE FUNCTION billing_hand_over();

-- Moves the memberships, invoices and payments. The one's credit then settles the other's debts.
CREATE FUNCTION billing_merge(gone int, kept int) RETURNS void LANGUAGE plpgsql AS $$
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
