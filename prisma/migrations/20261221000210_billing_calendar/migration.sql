-- These are plain SQL so that the planner inlines them. OFFSET 0 makes it compute a value once.

-- The minor units of ISO 4217.
CREATE FUNCTION billing_digits(currency text) RETURNS int LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN currency IN ('BIF', 'CLP', 'DJF', 'GNF', 'ISK', 'JPY', 'KMF', 'KRW', 'PYG', 'RWF', 'UGX',
      'UYI', 'VND', 'VUV', 'XAF', 'XOF', 'XPF') THEN 0
    WHEN currency IN ('BHD', 'IQD', 'JOD', 'KWD', 'LYD', 'OMR', 'TND') THEN 3
    WHEN currency IN ('CLF', 'UYW') THEN 4
    ELSE 2
  END
$$;

-- The cast gives the division enough places that a large price is not rounded twice.
CREATE FUNCTION billing_prorate(price numeric, part numeric, whole numeric, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT round((price * part)::numeric(90, 32) / whole, billing_digits(currency))
$$;

CREATE FUNCTION billing_tax(net numeric, percent numeric, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT round(net * percent * 0.01, billing_digits(currency))
$$;

-- The next day to be invoiced, or null if the membership ends or is paused before it.
CREATE FUNCTION billing_next_day(unbilled date, ends date, paused date, resumes date)
RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN unbilled >= ends THEN NULL
    WHEN paused IS NULL OR unbilled < paused THEN unbilled
    WHEN resumes IS NULL OR resumes >= ends THEN NULL
    ELSE greatest(unbilled, resumes)
  END
$$;

CREATE INDEX "Membership_due" ON "Membership" (
  coalesce("timeZone", ''), billing_next_day("nextBillingOn", "endsOn", "pausedOn", "resumesOn"), id
);

-- The first day of period n. It is counted from the origin, so a short month leaves no drift.
-- A calendar steps by days, or by months from the first of a month.
CREATE FUNCTION billing_boundary(origin date, day int, months int, days int, n int)
RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN months IS NULL THEN origin + n * days ELSE least(
    (origin + make_interval(months => n * months))::date + (day - 1),
    (origin + make_interval(months => n * months + 1))::date - 1
  ) END
$$;

-- The number of the period that contains a day, or one more.
CREATE FUNCTION billing_period_near(origin date, months int, days int, target date)
RETURNS int LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN months IS NULL THEN (target - origin) / days ELSE (
    (date_part('year', target) - date_part('year', origin)) * 12
      + date_part('month', target) - date_part('month', origin)
  )::int / months END
$$;

-- The whole periods that contain the days from `since` through `through`.
CREATE FUNCTION billing_periods(m "Membership", p "Plan", since date, through date)
RETURNS TABLE (starts date, ends date) LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT starts, ends FROM (
    SELECT billing_boundary(origin, day, months, days, n) AS starts,
      billing_boundary(origin, day, months, days, n + 1) AS ends
    FROM (
      SELECT *, generate_series(
        billing_period_near(origin, months, days, since) - 1,
        billing_period_near(origin, months, days, through)
      ) AS n
      FROM (
        SELECT coalesce(m."billingDay", date_part('day', m."anchorOn")::int) AS day,
          p."intervalCount" * CASE p."interval" WHEN 'MONTH' THEN 1 WHEN 'YEAR' THEN 12 END AS months,
          p."intervalCount" * CASE p."interval" WHEN 'DAY' THEN 1 WHEN 'WEEK' THEN 7 END AS days,
          CASE
            WHEN p."interval" IN ('DAY', 'WEEK') THEN m."anchorOn"
            WHEN m."billingDay" < date_part('day', m."anchorOn")
              THEN (date_trunc('month', m."anchorOn"::timestamp) + interval '1 month')::date
            ELSE date_trunc('month', m."anchorOn"::timestamp)::date
          END AS origin
        OFFSET 0
      ) calendar
    ) numbered
    OFFSET 0
  ) period
  WHERE ends > since AND starts <= through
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
