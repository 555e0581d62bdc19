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

-- A membership's discounts in order, each for the charges that begin from `since` and before `until`.
-- Periods are counted from the earlier invoices that stand and the charges to come, so the count is
-- the same whenever billing ran. The parts of a period that was split count once.
CREATE FUNCTION billing_discounts(m "Membership", p "Plan", through date, stop date)
RETURNS jsonb LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
  RETURN (
    SELECT jsonb_agg(jsonb_build_object('name', d.name, 'percent', d.percent, 'amount', d.amount,
      'since', d."startsOn", 'until', CASE WHEN d.periods IS NOT NULL THEN (
        SELECT min(day) FROM (
          SELECT "periodStart" FROM "Invoice"
          WHERE "membershipId" = m.id AND "periodStart" < m."nextBillingOn" AND total >= 0
            AND "creditedFrom" IS DISTINCT FROM "periodStart"
          UNION ALL SELECT starts FROM billing_spans(m, p, through, stop)
        ) charge (day)
        LEFT JOIN LATERAL billing_periods(m, p, day, day) whole ON day >= m."anchorOn"
        WHERE (day < d."startsOn") IS NOT TRUE
        GROUP BY coalesce(whole.starts, day), whole.ends ORDER BY 1 OFFSET d.periods LIMIT 1
      ) END) ORDER BY d.id)
    FROM "Discount" d WHERE d."membershipId" = m.id
  );
END $$;

-- What a part of a period costs with so much off the whole period's price. Fewer days never cost
-- more, which two roundings could bring about where less than a cent a day is left.
CREATE FUNCTION billing_discounted(price numeric, off numeric, part int, whole int, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN (price - off) * 10::numeric ^ billing_digits(currency) >= whole
    THEN billing_prorate(price, part, whole, currency) - billing_prorate(off, part, whole, currency)
    ELSE billing_prorate(price - off, part, whole, currency)
  END
$$;

-- A line that takes an invoice's sum from one amount to another. Its tax is the difference too, so
-- the invoice's tax is rounded once.
CREATE FUNCTION billing_line(
  p "Plan", kind text, description text, price numeric, part int, whole int, before numeric, after numeric
) RETURNS jsonb LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
  tax numeric := billing_tax_on(after, p."taxPercent", p."taxIncluded", p.currency)
    - billing_tax_on(before, p."taxPercent", p."taxIncluded", p.currency);
BEGIN
  RETURN jsonb_build_object('kind', kind, 'description', description, 'quantity', NULL, 'price', price,
    'days', part, 'periodDays', whole, 'taxPercent', p."taxPercent", 'tax', tax,
    'net', after - before - CASE WHEN p."taxIncluded" THEN tax ELSE 0 END);
END $$;

-- The lines of a charge, and their `amount` in the terms of the plan's price. Null if the fee stands
-- alone. Discounts are taken in order, until nothing is left of the fee.
CREATE FUNCTION billing_itemise(
  p "Plan", price numeric, starts date, part int, whole int, discounts jsonb, joins boolean
) RETURNS jsonb LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
  amount numeric := billing_prorate(price, part, whole, p.currency);
  lines jsonb := jsonb_build_array(billing_line(p, NULL, p.name, price, part, whole, 0, amount));
  taken numeric := 0;
  discount record;
  off numeric;
  rest numeric;
BEGIN
  FOR discount IN
    SELECT * FROM jsonb_to_recordset(discounts) d (name text, percent numeric, amount numeric, since date, until date)
    WHERE (starts < since OR starts >= until) IS NOT TRUE
  LOOP
    off := least(coalesce(discount.amount, trunc(price * discount.percent * 0.01, 4)), price - taken);
    CONTINUE WHEN off = 0;
    taken := taken + off;
    rest := billing_discounted(price, taken, part, whole, p.currency);
    lines := lines || billing_line(p, 'DISCOUNT', discount.name, -off, part, whole, amount, rest);
    amount := rest;
  END LOOP;
  IF joins THEN
    lines := lines || billing_line(p, 'JOINING_FEE', 'Joining fee', p."joiningFee", NULL, NULL,
      amount, amount + p."joiningFee");
    amount := amount + p."joiningFee";
  END IF;
  RETURN CASE WHEN jsonb_array_length(lines) > 1 THEN jsonb_build_object('amount', amount, 'lines', lines) END;
END $$;
