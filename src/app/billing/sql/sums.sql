-- Running sums, so that neither a list's total nor the dashboard reads every invoice. Whoever
-- changes them holds the lock on the books.

-- Every new invoice counts in the month of its issue, and its debt on the day that it is due.
CREATE FUNCTION billing_sum_invoices() RETURNS trigger LANGUAGE plpgsql SET jit = off AS $$
BEGIN
  INSERT INTO "BooksByMonth" AS s ("firstDay", currency, invoices, invoiced)
  SELECT date_trunc('month', "issuedOn"::timestamp), currency, count(*), sum(total) FROM added GROUP BY 1, 2
  ON CONFLICT ("firstDay", currency) DO UPDATE
  SET invoices = s.invoices + excluded.invoices, invoiced = s.invoiced + excluded.invoiced;

  INSERT INTO "DebtByDay" AS s
  SELECT "dueOn", currency, count(*), sum(balance) FROM added WHERE balance > 0 GROUP BY 1, 2
  ON CONFLICT ("dueOn", currency) DO UPDATE
  SET invoices = s.invoices + excluded.invoices, balance = s.balance + excluded.balance;
  RETURN NULL;
END $$;

CREATE TRIGGER add_up AFTER INSERT ON "Invoice" REFERENCING NEW TABLE AS added
EXECUTE FUNCTION billing_sum_invoices();

-- The debt of each day follows the invoices' balances. Of all that is summed, only an invoice's
-- balance can change.
CREATE FUNCTION billing_sum_settlements() RETURNS trigger LANGUAGE plpgsql SET jit = off AS $$
BEGIN
  INSERT INTO "DebtByDay" AS s
  SELECT "dueOn", currency, sum(sign), sum(sign * balance)
  FROM (
    SELECT 1 AS sign, "dueOn", currency, balance FROM added
    UNION ALL SELECT -1, "dueOn", currency, balance FROM removed
  ) change
  WHERE balance > 0 GROUP BY 1, 2 HAVING sum(sign) <> 0 OR sum(sign * balance) <> 0
  ON CONFLICT ("dueOn", currency) DO UPDATE
  SET invoices = s.invoices + excluded.invoices, balance = s.balance + excluded.balance;
  RETURN NULL;
END $$;

CREATE TRIGGER add_up_changes AFTER UPDATE ON "Invoice" REFERENCING NEW TABLE AS added OLD TABLE AS removed
EXECUTE FUNCTION billing_sum_settlements();

-- A month's sum holds the payments that are not reversed. A payment changes once at most, when it
-- is reversed.
CREATE FUNCTION billing_sum_payments() RETURNS trigger LANGUAGE plpgsql SET jit = off AS $$
DECLARE
  sign int := CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END;
BEGIN
  INSERT INTO "BooksByMonth" AS s ("firstDay", currency, payments, collected)
  SELECT date_trunc('month', "paidOn"::timestamp), currency, sign * count(*), sign * sum(amount)
  FROM written WHERE ("reversedOn" IS NULL) = (TG_OP = 'INSERT') GROUP BY 1, 2
  ON CONFLICT ("firstDay", currency) DO UPDATE
  SET payments = s.payments + excluded.payments, collected = s.collected + excluded.collected;
  RETURN NULL;
END $$;

CREATE TRIGGER add_up AFTER INSERT ON "Payment" REFERENCING NEW TABLE AS written
EXECUTE FUNCTION billing_sum_payments();

CREATE TRIGGER add_up_changes AFTER UPDATE ON "Payment" REFERENCING NEW TABLE AS written
WHEN (NOT billing_is_merging() AND NOT billing_is_erasing()) EXECUTE FUNCTION billing_sum_payments();

-- Emptying a table empties its sums.
CREATE FUNCTION billing_clear_sums() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_TABLE_NAME = 'Invoice' THEN
    DELETE FROM "BooksByMonth";
    DELETE FROM "DebtByDay";
  ELSE
    UPDATE "BooksByMonth" SET payments = 0, collected = 0;
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER clear_sums AFTER TRUNCATE ON "Invoice" EXECUTE FUNCTION billing_clear_sums();

CREATE TRIGGER clear_sums AFTER TRUNCATE ON "Payment" EXECUTE FUNCTION billing_clear_sums();
