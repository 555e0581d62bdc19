-- No edit of a membership makes a day be invoiced twice, or leaves an invoice without its grounds.

-- True while a cancellation, a pause or a change of plan writes, together with its credit notes.
CREATE FUNCTION billing_is_amending() RETURNS boolean LANGUAGE sql STABLE AS $$
  SELECT coalesce(current_setting('duebook.amending', true) = 'on', false)
$$;

-- Fills in the days that follow from the start and the plan. `was` is null for a new membership.
CREATE FUNCTION billing_derive(m "Membership", was "Membership")
RETURNS "Membership" LANGUAGE plpgsql STABLE AS $$
DECLARE
  p "Plan";
BEGIN
  IF (m."startsOn", m."planId") <> (was."startsOn", was."planId") THEN
    m."firstPaidOn" := NULL;
    m."anchorOn" := NULL;
    m."changeableFrom" := NULL;
    m."joiningFeeOn" := NULL;
    IF m."nextBillingOn" = was."nextBillingOn" AND was."nextBillingOn" = was."firstPaidOn" THEN
      m."nextBillingOn" := NULL;
    END IF;
  END IF;
  IF m."firstPaidOn" IS NULL THEN
    SELECT * INTO p FROM "Plan" WHERE id = m."planId";
    m."firstPaidOn" := m."startsOn" + p."trialDays";
    IF p."firstPeriod" = 'FREE' AND m."startsOn" BETWEEN '1900-01-01' AND '2999-12-31' THEN
      m."firstPaidOn" := (SELECT ends FROM billing_periods(m, p, m."firstPaidOn" - 1, m."firstPaidOn" - 1));
    END IF;
  END IF;
  m."firstPaidOn" := greatest(m."startsOn", m."firstPaidOn");
  m."anchorOn" := coalesce(m."anchorOn", m."firstPaidOn");
  m."nextBillingOn" := greatest(m."nextBillingOn", m."firstPaidOn");
  RETURN m;
END $$;

-- Refuses an edit that would contradict the invoices, and names the action that does it properly.
CREATE FUNCTION billing_guard_billed(m "Membership", was "Membership") RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  field text;
  billed_until date := (
    SELECT max(coalesce("creditedFrom", "periodEnd")) FROM "Invoice"
    WHERE "membershipId" = was.id AND total >= 0 AND "creditedFrom" IS DISTINCT FROM "periodStart"
  );
BEGIN
  FOREACH field IN ARRAY ARRAY['userId', 'planId', 'startsOn', 'billingDay', 'firstPaidOn', 'anchorOn',
    'changeableFrom', 'pausedOn', 'resumesOn']
  LOOP
    CONTINUE WHEN to_jsonb(m) -> field = to_jsonb(was) -> field;
    PERFORM billing_refuse(field, 'This membership has been invoiced. ' || CASE
      WHEN field = 'planId' THEN 'Use "Change plan", which credits the old plan and charges the new.'
      WHEN field IN ('pausedOn', 'resumesOn') THEN 'Use "Pause" or "Resume".'
      ELSE 'To change this, use "Cancel on a date" and enter a new membership.'
    END);
  END LOOP;
  IF m."endsOn" IS DISTINCT FROM was."endsOn" AND m."endsOn" < billed_until THEN
    PERFORM billing_refuse('endsOn',
      'Later days have been invoiced. Use "Cancel on a date", which credits them.');
  END IF;
  IF coalesce(m."endsOn", 'infinity') > was."endsOn" AND was."endsOn" < was."changeableFrom" THEN
    PERFORM billing_refuse('endsOn',
      'This membership was cancelled from before a pause or a change of plan. Enter a new membership.');
  END IF;
  IF m."nextBillingOn" IS NULL
    OR m."nextBillingOn" < least(was."nextBillingOn", greatest(billed_until, was."firstPaidOn", was."changeableFrom"))
  THEN
    PERFORM billing_refuse('nextBillingOn',
      'Earlier days have been invoiced. Use "Change plan" or "Cancel on a date" to credit them.');
  END IF;
END $$;

-- Until its first invoice a membership's days follow from its start and plan. From then on only an
-- amendment changes its terms.
CREATE FUNCTION billing_save_membership() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'INSERT' THEN RETURN billing_derive(NEW, NULL); END IF;
  IF billing_is_amending() THEN RETURN NEW; END IF;
  IF NOT EXISTS (SELECT FROM "Invoice" WHERE "membershipId" = OLD.id) THEN
    RETURN billing_derive(NEW, OLD);
  END IF;
  PERFORM billing_guard_billed(NEW, OLD);
  RETURN NEW;
END $$;

CREATE TRIGGER begin_billing BEFORE INSERT ON "Membership"
FOR EACH ROW EXECUTE FUNCTION billing_save_membership();

-- Billing itself only moves "nextBillingOn" forward, which needs no check.
CREATE TRIGGER keep_billing BEFORE UPDATE ON "Membership" FOR EACH ROW
WHEN (
  (NEW."nextBillingOn" >= OLD."nextBillingOn") IS NOT TRUE
  OR (NEW."userId", NEW."planId", NEW."startsOn", NEW."endsOn", NEW."billingDay", NEW."firstPaidOn",
    NEW."anchorOn", NEW."changeableFrom", NEW."pausedOn", NEW."resumesOn")
  IS DISTINCT FROM (OLD."userId", OLD."planId", OLD."startsOn", OLD."endsOn", OLD."billingDay",
    OLD."firstPaidOn", OLD."anchorOn", OLD."changeableFrom", OLD."pausedOn", OLD."resumesOn")
)
EXECUTE FUNCTION billing_save_membership();
