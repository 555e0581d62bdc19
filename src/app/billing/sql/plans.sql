-- A season's dates are the same in every year.
CREATE FUNCTION billing_check_season(p "Plan") RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  months int := p."intervalCount" * CASE p."interval" WHEN 'MONTH' THEN 1 WHEN 'YEAR' THEN 12 END;
BEGIN
  IF p."renewalDay" IS NULL THEN
    IF p."firstPeriod" <> 'PRORATED' THEN
      PERFORM billing_refuse('firstPeriod', 'Only a plan with a renewal date has this choice.');
    END IF;
  ELSIF months IS NULL OR months NOT IN (1, 2, 3, 4, 6, 12) THEN
    PERFORM billing_refuse('renewalDay', 'A renewal date needs a period of 1, 2, 3, 4 or 6 months, or of one year.');
  ELSIF p."renewalMonth" IS NULL AND months > 1 THEN
    PERFORM billing_refuse('renewalMonth', 'Choose the month in which a period begins.');
  END IF;
END $$;

-- A plan's currency is in upper case. Its currency, interval and season are fixed once a member on
-- it has been invoiced.
CREATE FUNCTION billing_save_plan() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  field text;
BEGIN
  NEW.currency := upper(NEW.currency);
  IF NEW."renewalMonth" IS NOT NULL THEN NEW."renewalDay" := coalesce(NEW."renewalDay", 1); END IF;
  PERFORM billing_check_season(NEW);
  IF NEW."joiningFee" IS NOT NULL THEN
    PERFORM billing_check_money('joiningFee', NEW."joiningFee", NEW.currency);
  END IF;
  field := CASE
    WHEN NEW.currency <> OLD.currency THEN 'currency'
    WHEN NEW."interval" <> OLD."interval" THEN 'interval'
    WHEN NEW."intervalCount" <> OLD."intervalCount" THEN 'intervalCount'
    WHEN NEW."renewalMonth" IS DISTINCT FROM OLD."renewalMonth" THEN 'renewalMonth'
    WHEN NEW."renewalDay" IS DISTINCT FROM OLD."renewalDay" THEN 'renewalDay'
  END;
  IF TG_OP = 'INSERT' OR field IS NULL THEN RETURN NEW; END IF;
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
WHEN ((NEW.currency, NEW."interval", NEW."intervalCount", NEW."renewalMonth", NEW."renewalDay")
  IS DISTINCT FROM (OLD.currency, OLD."interval", OLD."intervalCount", OLD."renewalMonth", OLD."renewalDay"))
EXECUTE FUNCTION billing_await_turn();
