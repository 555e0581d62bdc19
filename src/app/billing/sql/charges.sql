-- What a membership is to be invoiced for. These are plain SQL so that the planner inlines them.
-- OFFSET 0 makes it compute a value once.

-- The next day to be invoiced, or null if the membership ends or is paused before it. The index
-- "Membership_due" holds its results.
CREATE FUNCTION billing_next_day(unbilled date, ends date, paused date, resumes date)
RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN unbilled >= ends THEN NULL
    WHEN paused IS NULL OR unbilled < paused THEN unbilled
    WHEN resumes IS NULL OR resumes >= ends THEN NULL
    ELSE greatest(unbilled, resumes)
  END
$$;

-- The days that are not yet invoiced and begin by `through`, period by period, leaving out paused
-- days and those from `stop`. `days` is how many the whole price is for. A member who left without
-- getting unused days back is charged beyond their end.
CREATE FUNCTION billing_spans(m "Membership", p "Plan", through date, stop date)
RETURNS TABLE (starts date, ends date, days int) LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT charged.* FROM (
    VALUES (m."nextBillingOn", least(stop, m."pausedOn", 'infinity'), m."pausedOn"),
      (greatest(m."nextBillingOn", coalesce(m."resumesOn", 'infinity')), least(stop, 'infinity'), NULL)
  ) span (since, until, paused)
  CROSS JOIN LATERAL (
    SELECT greatest(starts, since),
      least(ends, paused, CASE WHEN stop = m."endsOn" THEN greatest(stop, m."chargedUntil") ELSE stop END),
      ends - CASE WHEN p."firstPeriod" = 'FULL' THEN greatest(starts, m."firstPaidOn") ELSE starts END
    FROM billing_periods(m, p, since, least(through, until - 1))
    WHERE since < until AND since <= through
    OFFSET 0
  ) charged
  WHERE since < until AND since <= through
$$;

-- The first day that a membership is charged for. The invoice from this day has the joining fee, so
-- one who has paid elsewhere gets none.
CREATE FUNCTION billing_first_day(m "Membership") RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT billing_next_day(coalesce(m."joiningFeeOn", m."firstPaidOn"), NULL, m."pausedOn", m."resumesOn")
$$;

-- What those days cost. `lines` is null where the fee is the only one, and else each ends with `whose`.
-- A table with no rows is looked at once, not for each membership.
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
