DROP FUNCTION billing_charges("Membership","Plan",date,date);
DROP TRIGGER await_turn ON "Plan";

-- CreateEnum
CREATE TYPE "FirstPeriod" AS ENUM ('PRORATED', 'FULL', 'FREE');

-- AlterTable
ALTER TABLE "Membership" ADD COLUMN     "chargedUntil" DATE,
ADD COLUMN     "joiningFeeOn" DATE;

-- AlterTable
ALTER TABLE "Plan" ADD COLUMN     "firstPeriod" "FirstPeriod" NOT NULL DEFAULT 'PRORATED',
ADD COLUMN     "joiningFee" DECIMAL(24,4),
ADD COLUMN     "renewalDay" INTEGER,
ADD COLUMN     "renewalMonth" INTEGER,
ADD COLUMN     "taxIncluded" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "User" ADD COLUMN     "payerId" INTEGER;

-- CreateTable
CREATE TABLE "PlanPrice" (
    "id" SERIAL NOT NULL,
    "planId" INTEGER NOT NULL,
    "startsOn" DATE NOT NULL,
    "price" DECIMAL(24,4) NOT NULL,

    CONSTRAINT "PlanPrice_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Discount" (
    "id" SERIAL NOT NULL,
    "membershipId" INTEGER NOT NULL,
    "name" VARCHAR(100) NOT NULL,
    "percent" DECIMAL(7,4),
    "amount" DECIMAL(24,4),
    "periods" INTEGER,
    "startsOn" DATE,

    CONSTRAINT "Discount_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "PlanPrice_planId_startsOn_key" ON "PlanPrice"("planId", "startsOn");

-- CreateIndex
CREATE INDEX "Discount_membershipId_idx" ON "Discount"("membershipId");

-- CreateIndex
CREATE INDEX "User_payerId_idx" ON "User"("payerId");

-- AddForeignKey
ALTER TABLE "User" ADD CONSTRAINT "User_payerId_fkey" FOREIGN KEY ("payerId") REFERENCES "User"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "PlanPrice" ADD CONSTRAINT "PlanPrice_planId_fkey" FOREIGN KEY ("planId") REFERENCES "Plan"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Discount" ADD CONSTRAINT "Discount_membershipId_fkey" FOREIGN KEY ("membershipId") REFERENCES "Membership"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- From src/app/billing/sql/calendar.sql
CREATE OR REPLACE FUNCTION billing_periods(m "Membership", p "Plan", since date, through date)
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

-- From src/app/billing/sql/charges.sql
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

-- From src/app/billing/sql/charges.sql
CREATE FUNCTION billing_first_day(m "Membership") RETURNS date LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT billing_next_day(coalesce(m."joiningFeeOn", m."firstPaidOn"), NULL, m."pausedOn", m."resumesOn")
$$;

-- From src/app/billing/sql/discounts.sql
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

-- From src/app/billing/sql/discounts.sql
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

-- From src/app/billing/sql/discounts.sql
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

-- From src/app/billing/sql/discounts.sql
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

-- From src/app/billing/sql/invoices.sql
CREATE OR REPLACE FUNCTION billing_complete_invoice() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off AS $$
DECLARE
  latest bigint;
BEGIN
  SELECT u.id, upper(coalesce(NEW.currency, p.currency)),
    coalesce(NEW."memberName", nullif(u."fullName", ''), u.username),
    coalesce(NEW."memberEmail", u.email, ''), coalesce(NEW."memberAddress", u.address)
  INTO NEW."userId", NEW.currency, NEW."memberName", NEW."memberEmail", NEW."memberAddress"
  FROM (SELECT) one LEFT JOIN "Membership" m ON m.id = NEW."membershipId" LEFT JOIN "Plan" p ON p.id = m."planId"
  JOIN "User" u ON u.id = CASE WHEN NEW."membershipId" IS NULL THEN NEW."userId" ELSE coalesce(
    (SELECT "userId" FROM "Invoice" WHERE id = NEW."creditedInvoiceId" AND "membershipId" = m.id),
    (SELECT "payerId" FROM "User" WHERE id = m."userId"), m."userId") END;
  IF NOT FOUND THEN PERFORM billing_refuse('membershipId', 'There is no such membership.'); END IF;
  NEW.tax := coalesce(NEW.tax, NEW.total - NEW.net, 0);
  NEW.net := coalesce(NEW.net, NEW.total - NEW.tax);
  NEW.total := coalesce(NEW.total, NEW.net + NEW.tax);
  PERFORM billing_check_money('total', NEW.total, NEW.currency);
  IF NEW."creditedInvoiceId" IS NOT NULL THEN
    PERFORM FROM "Invoice" WHERE id = NEW."creditedInvoiceId" AND "userId" = NEW."userId"
      AND currency = NEW.currency AND total >= 0;
    IF NOT FOUND THEN
      PERFORM billing_refuse('creditedInvoiceId',
        'A credit note can only correct an invoice of the same member, in the same currency.');
    END IF;
  END IF;
  NEW.balance := greatest(NEW.total, 0);
  NEW."issuedOn" := coalesce(NEW."issuedOn", NEW."periodStart");
  NEW."dueOn" := coalesce(NEW."dueOn", NEW."issuedOn");
  IF NEW.number IS NULL THEN
    -- As an argument, the query would keep billing_number from being inlined, and have it parsed each time.
    SELECT coalesce(max(billing_sequence(number)), 0) INTO latest FROM "Invoice";
    NEW.number := billing_number(NEW.total, latest + 1);
  END IF;
  RETURN NEW;
END $$;

-- From src/app/billing/sql/memberships.sql
CREATE OR REPLACE FUNCTION billing_derive(m "Membership", was "Membership")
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

-- From src/app/billing/sql/money.sql
CREATE FUNCTION billing_tax_on(amount numeric, percent numeric, included boolean, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN included THEN billing_prorate(amount, percent, 100 + percent, currency)
    ELSE billing_tax(amount, percent, currency) END
$$;

-- From src/app/billing/sql/payers.sql
CREATE FUNCTION billing_check_payer() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NEW."payerId" = NEW.id THEN
    PERFORM billing_refuse('payerId', 'Leave it empty for a member who pays their own invoices.');
  END IF;
  IF EXISTS (SELECT FROM "User" WHERE "payerId" = NEW.id) THEN
    PERFORM billing_refuse('payerId', 'This member pays for others, and so cannot have a payer.');
  END IF;
  UPDATE "User" SET "payerId" = NULL WHERE id = NEW."payerId" AND "payerId" IS NULL;
  IF NOT FOUND THEN
    PERFORM billing_refuse('payerId', 'Someone else pays for that member. Choose the one who pays.');
  END IF;
  RETURN NULL;
END $$;

-- From src/app/billing/sql/plans.sql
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

-- From src/app/billing/sql/plans.sql
CREATE OR REPLACE FUNCTION billing_save_plan() RETURNS trigger LANGUAGE plpgsql AS $$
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

-- From src/app/billing/sql/charges.sql
CREATE FUNCTION billing_charges(m "Membership", p "Plan", through date, stop date)
RETURNS TABLE (
  "periodStart" date, "periodEnd" date, "periodDays" int, net numeric, tax numeric, price numeric, lines jsonb
) LANGUAGE sql STABLE PARALLEL SAFE AS $$
  SELECT starts, ends, days,
    CASE WHEN p."taxIncluded" THEN amount - billing_tax_on(amount, p."taxPercent", true, p.currency) ELSE amount END,
    billing_tax_on(amount, p."taxPercent", p."taxIncluded", p.currency), price, items -> 'lines'
  FROM (
    SELECT *, coalesce((items -> 'amount')::numeric, billing_prorate(price, ends - starts, days, p.currency)) AS amount
    FROM (
      SELECT *, CASE WHEN discounts IS NOT NULL OR joins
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

-- From src/app/billing/sql/discounts.sql
CREATE FUNCTION billing_discounted(price numeric, off numeric, part int, whole int, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN (price - off) * 10::numeric ^ billing_digits(currency) >= whole
    THEN billing_prorate(price, part, whole, currency) - billing_prorate(off, part, whole, currency)
    ELSE billing_prorate(price - off, part, whole, currency)
  END
$$;

-- From src/app/billing/sql/discounts.sql
CREATE TRIGGER check_discount BEFORE INSERT OR UPDATE ON "Discount"
FOR EACH ROW EXECUTE FUNCTION billing_save_discount();

-- From src/app/billing/sql/payers.sql
CREATE TRIGGER check_payer AFTER INSERT ON "User" FOR EACH ROW
WHEN (NEW."payerId" IS NOT NULL) EXECUTE FUNCTION billing_check_payer();

-- From src/app/billing/sql/payers.sql
CREATE TRIGGER check_new_payer AFTER UPDATE ON "User" FOR EACH ROW
WHEN (NEW."payerId" IS NOT NULL AND NEW."payerId" IS DISTINCT FROM OLD."payerId")
EXECUTE FUNCTION billing_check_payer();

-- From src/app/billing/sql/plans.sql
CREATE TRIGGER await_turn BEFORE UPDATE ON "Plan" FOR EACH ROW
WHEN ((NEW.currency, NEW."interval", NEW."intervalCount", NEW."renewalMonth", NEW."renewalDay")
  IS DISTINCT FROM (OLD.currency, OLD."interval", OLD."intervalCount", OLD."renewalMonth", OLD."renewalDay"))
EXECUTE FUNCTION billing_await_turn();

ALTER TABLE "Plan"
  ADD CONSTRAINT "Plan_joiningFee_check" CHECK ("joiningFee" >= 0),
  ADD CONSTRAINT "Plan_renewalMonth_check" CHECK ("renewalMonth" BETWEEN 1 AND 12),
  ADD CONSTRAINT "Plan_renewalDay_check" CHECK ("renewalDay" BETWEEN 1 AND 31);
COMMENT ON CONSTRAINT "Plan_joiningFee_check" ON "Plan" IS 'A fee cannot be negative.';
COMMENT ON CONSTRAINT "Plan_renewalMonth_check" ON "Plan" IS 'Enter a month from 1 to 12.';
COMMENT ON CONSTRAINT "Plan_renewalDay_check" ON "Plan" IS 'Enter a day from 1 to 31.';

ALTER TABLE "PlanPrice" ADD CONSTRAINT "PlanPrice_price_check" CHECK ("price" >= 0 AND "price" <> 'NaN');
COMMENT ON CONSTRAINT "PlanPrice_price_check" ON "PlanPrice" IS 'A price cannot be negative.';
COMMENT ON INDEX "PlanPrice_planId_startsOn_key" IS 'This plan already has a price from that day.';

ALTER TABLE "Discount"
  ADD CONSTRAINT "Discount_percent_check" CHECK ("percent" BETWEEN 0 AND 100),
  ADD CONSTRAINT "Discount_amount_check" CHECK ("amount" >= 0),
  ADD CONSTRAINT "Discount_periods_check" CHECK ("periods" >= 1);
COMMENT ON CONSTRAINT "Discount_percent_check" ON "Discount" IS 'Enter a percentage from 0 to 100.';
COMMENT ON CONSTRAINT "Discount_amount_check" ON "Discount" IS 'Enter the amount without a minus sign.';
COMMENT ON CONSTRAINT "Discount_periods_check" ON "Discount" IS 'Enter at least 1, or leave it empty for ever.';
