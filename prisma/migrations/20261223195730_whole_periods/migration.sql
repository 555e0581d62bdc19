-- From src/app/billing/sql/charges.sql
CREATE OR REPLACE FUNCTION billing_charges(m "Membership", p "Plan", through date, stop date)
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
        THEN billing_itemise(p, price, starts, ends - starts, days, discounts, joins) END AS items
      FROM (
        SELECT span.*, discounts, p."joiningFee" > 0 AND starts = billing_first_day(m) AS joins,
          coalesce(CASE WHEN EXISTS (SELECT FROM "PlanPrice") THEN (
            SELECT price FROM "PlanPrice" WHERE "planId" = p.id AND "startsOn" <= starts
            ORDER BY "startsOn" DESC LIMIT 1
          ) END, p.price) AS price
        FROM (
          SELECT CASE WHEN EXISTS (SELECT FROM "Discount") AND EXISTS (SELECT FROM "Discount" WHERE "membershipId" = m.id)
            THEN billing_discounts(m, p, through, stop) END AS discounts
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
