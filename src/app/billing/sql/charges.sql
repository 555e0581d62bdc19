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

-- What is not yet invoiced and begins by `through`, leaving out paused days and those from `stop`.
CREATE FUNCTION billing_charges(m "Membership", p "Plan", through date, stop date)
RETURNS TABLE ("periodStart" date, "periodEnd" date, "periodDays" int, net numeric, tax numeric)
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT *, billing_tax(net, p."taxPercent", p.currency) FROM (
    SELECT charged.*, billing_prorate(p.price, charged.ends - charged.starts, days, p.currency) AS net
    FROM (
      VALUES (m."nextBillingOn", least(stop, m."pausedOn", 'infinity')),
        (greatest(m."nextBillingOn", coalesce(m."resumesOn", 'infinity')), least(stop, 'infinity'))
    ) span (since, until)
    CROSS JOIN LATERAL (
      SELECT greatest(starts, since) AS starts, least(ends, until) AS ends, ends - starts AS days
      FROM billing_periods(m, p, since, least(through, until - 1))
      WHERE since < until AND since <= through
      OFFSET 0
    ) charged
    WHERE since < until AND since <= through
    OFFSET 0
  ) charge
$$;
