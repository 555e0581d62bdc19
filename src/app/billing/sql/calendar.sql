-- Where periods begin and end. These are plain SQL so that the planner inlines them. OFFSET 0 makes
-- it compute a value once.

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

-- The whole periods that contain the days from `since` through `through`. A season is counted from
-- a year before any membership, so that all have the same periods.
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
        SELECT coalesce(p."renewalDay", m."billingDay", date_part('day', m."anchorOn")::int) AS day,
          p."intervalCount" * CASE p."interval" WHEN 'MONTH' THEN 1 WHEN 'YEAR' THEN 12 END AS months,
          p."intervalCount" * CASE p."interval" WHEN 'DAY' THEN 1 WHEN 'WEEK' THEN 7 END AS days,
          CASE
            WHEN p."interval" IN ('DAY', 'WEEK') THEN m."anchorOn"
            WHEN p."renewalDay" IS NOT NULL THEN make_date(1899, coalesce(p."renewalMonth", 1), 1)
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
