-- A plan's currency is in upper case. Its currency and interval are fixed once a member on it has
-- been invoiced.
CREATE FUNCTION billing_save_plan() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  field text;
BEGIN
  NEW.currency := upper(NEW.currency);
  field := CASE
    WHEN NEW.currency <> OLD.currency THEN 'currency'
    WHEN NEW."interval" <> OLD."interval" THEN 'interval'
    WHEN NEW."intervalCount" <> OLD."intervalCount" THEN 'intervalCount'
  END;
  IF field IS NULL THEN RETURN NEW; END IF;
  IF EXISTS (SELECT FROM "Membership" m JOIN "Invoice" i ON i."membershipId" = m.id WHERE m."planId" = OLD.id) THEN
    PERFORM billing_refuse(field,
      'Members on this plan have been invoiced. Make a new plan, and move them with "Change plan".');
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER keep_terms BEFORE INSERT OR UPDATE ON "Plan"
FOR EACH ROW EXECUTE FUNCTION billing_save_plan();

-- A change of those terms waits for whoever is writing the books.
CREATE FUNCTION billing_await_turn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM billing_lock_books();
  RETURN NEW;
END $$;

-- It fires before keep_terms, which then sees the invoices that were being written.
CREATE TRIGGER await_turn BEFORE UPDATE ON "Plan" FOR EACH ROW
WHEN ((NEW.currency, NEW."interval", NEW."intervalCount") <> (OLD.currency, OLD."interval", OLD."intervalCount"))
EXECUTE FUNCTION billing_await_turn();
