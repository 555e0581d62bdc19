-- Discounts and the joining fee, which give an invoice further lines.

-- A discount is a percentage or an amount. Without a day it begins with the next invoice.
CREATE FUNCTION billing_save_discount() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  m "Membership";
BEGIN
  IF num_nonnulls(NEW.percent, NEW.amount) <> 1 THEN
    PERFORM billing_refuse('percent', 'Enter either a percentage or an amount.');
  END IF;
  SELECT * INTO m FROM "Membership" WHERE id = NEW."membershipId" FOR SHARE;
  PERFORM billing_check_money('amount', NEW.amount, currency) FROM "Plan" WHERE id = m."planId";
  IF NEW."startsOn" IS NULL
    AND (NEW."membershipId", NEW."startsOn") IS DISTINCT FROM (OLD."membershipId", OLD."startsOn")
    AND EXISTS (SELECT FROM "Invoice" WHERE "membershipId" = m.id)
  THEN
    NEW."startsOn" := m."nextBillingOn";
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER check_discount BEFORE INSERT OR UPDATE ON "Discount"
FOR EACH ROW EXECUTE FUNCTION billing_save_discount();

-- The first day of the first period that a discount for so many periods no longer covers. Periods are
-- counted from the earlier invoices that stand and the charges to come, so the count is the same
-- whenever billing ran. The parts of a period that was split count once.
CREATE FUNCTION billing_discount_ends(m "Membership", p "Plan", through date, stop date, since date, periods int)
RETURNS date LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
  RETURN (
    SELECT min(day) FROM (
      SELECT "periodStart" FROM "Invoice"
      WHERE "membershipId" = m.id AND "periodStart" < m."nextBillingOn" AND total >= 0
        AND "creditedFrom" IS DISTINCT FROM "periodStart"
      UNION ALL SELECT starts FROM billing_spans(m, p, through, stop)
    ) charge (day)
    LEFT JOIN LATERAL billing_periods(m, p, day, day) whole ON day >= m."anchorOn"
    WHERE (day < since) IS NOT TRUE
    GROUP BY coalesce(whole.starts, day), whole.ends ORDER BY 1 OFFSET periods LIMIT 1
  );
END $$;

-- A membership's discounts in order, each for the charges that begin from `since` and before `until`.
-- It gives one row, as a table, so that the planner inlines it.
CREATE FUNCTION billing_discounts(m "Membership", p "Plan", through date, stop date)
RETURNS TABLE (discounts jsonb) LANGUAGE sql STABLE PARALLEL SAFE AS $$
  SELECT jsonb_agg(jsonb_build_object('name', d.name, 'percent', d.percent, 'amount', d.amount,
    'since', d."startsOn", 'until', CASE WHEN d.periods IS NOT NULL
      THEN billing_discount_ends(m, p, through, stop, d."startsOn", d.periods) END) ORDER BY d.id)
  FROM "Discount" d WHERE d."membershipId" = m.id
$$;

-- What a part of a period costs with so much off the whole period's price. Fewer days never cost
-- more, which two roundings could bring about where less than a cent a day is left.
CREATE FUNCTION billing_discounted(price numeric, off numeric, part int, whole int, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN part = whole AND price - off >= whole
      THEN round(price, billing_digits(currency)) - round(off, billing_digits(currency))
    WHEN (price - off) * 10::numeric ^ billing_digits(currency) >= whole
      THEN billing_prorate(price, part, whole, currency) - billing_prorate(off, part, whole, currency)
    ELSE billing_prorate(price - off, part, whole, currency)
  END
$$;

-- A line whose `amount` is in the terms of the plan's price, which may include the tax.
CREATE FUNCTION billing_line(
  p "Plan", kind text, description text, price numeric, part int, whole int, amount numeric, tax numeric
) RETURNS jsonb LANGUAGE sql STABLE PARALLEL SAFE AS $$
  SELECT jsonb_build_object('kind', kind, 'description', description, 'quantity', NULL, 'price', price,
    'days', part, 'periodDays', whole, 'taxPercent', p."taxPercent", 'tax', tax,
    'net', CASE WHEN p."taxIncluded" THEN amount - tax ELSE amount END)
$$;

-- The lines of a charge, each followed by `whose`, and their `amount` in the terms of the plan's price.
-- Null if the fee stands alone. Discounts are taken in order, until nothing is left of the fee. A line's
-- tax is what it changes in the tax on the sum, so the invoice's tax is rounded once. It runs no query,
-- since starting one takes longer than all the rest.
CREATE FUNCTION billing_itemise(
  p "Plan", price numeric, starts date, part int, whole int, discounts jsonb, joins boolean, whose text
) RETURNS jsonb LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
  amount numeric := billing_discounted(price, 0, part, whole, p.currency);
  tax numeric := billing_tax_on(amount, p."taxPercent", p."taxIncluded", p.currency);
  lines jsonb[] := ARRAY[billing_line(p, NULL, p.name || whose, price, part, whole, amount, tax)];
  taken numeric := 0;
  discount jsonb;
  off numeric;
  next_amount numeric;
  next_tax numeric;
BEGIN
  FOR n IN 0..coalesce(jsonb_array_length(discounts), 0) - 1 LOOP
    discount := discounts -> n;
    CONTINUE WHEN starts < (discount ->> 'since')::date OR starts >= (discount ->> 'until')::date;
    off := least(price - taken,
      coalesce((discount ->> 'amount')::numeric, trunc(price * (discount ->> 'percent')::numeric * 0.01, 4)));
    CONTINUE WHEN off = 0;
    taken := taken + off;
    next_amount := billing_discounted(price, taken, part, whole, p.currency);
    next_tax := billing_tax_on(next_amount, p."taxPercent", p."taxIncluded", p.currency);
    lines := lines || billing_line(p, 'DISCOUNT', discount ->> 'name' || whose, -off, part, whole,
      next_amount - amount, next_tax - tax);
    amount := next_amount;
    tax := next_tax;
  END LOOP;
  IF joins THEN
    amount := amount + p."joiningFee";
    lines := lines || billing_line(p, 'JOINING_FEE', 'Joining fee' || whose, p."joiningFee", NULL, NULL,
      p."joiningFee", billing_tax_on(amount, p."taxPercent", p."taxIncluded", p.currency) - tax);
  END IF;
  RETURN CASE WHEN cardinality(lines) > 1 THEN jsonb_build_object('amount', amount, 'lines', lines) END;
END $$;
