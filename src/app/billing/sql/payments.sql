-- What happens when a payment or a refund is recorded or reversed.

-- A payment fits its currency, and names only an invoice of the same member and currency.
CREATE FUNCTION billing_check_payment() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.currency := upper(NEW.currency);
  PERFORM billing_check_money('amount', NEW.amount, NEW.currency);
  IF NEW."invoiceId" IS NOT NULL AND NOT EXISTS (
    SELECT FROM "Invoice" WHERE id = NEW."invoiceId" AND "userId" = NEW."userId"
      AND currency = NEW.currency AND total >= 0 AND NEW.amount >= 0
  ) THEN
    PERFORM billing_refuse('invoiceId', 'A payment can only settle an invoice of the same member, in the same currency.');
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER check_payment BEFORE INSERT ON "Payment" FOR EACH ROW EXECUTE FUNCTION billing_check_payment();

-- A payment or its reversal moves the member's balance, and their invoices are settled anew.
CREATE FUNCTION billing_post_payment() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "MemberBalance" AS b ("userId", currency, amount)
  VALUES (NEW."userId", NEW.currency,
    CASE WHEN TG_OP = 'UPDATE' AND OLD."reversedOn" IS NULL THEN OLD.amount ELSE 0 END
    - CASE WHEN NEW."reversedOn" IS NULL THEN NEW.amount ELSE 0 END)
  ON CONFLICT ("userId", currency) DO UPDATE SET amount = b.amount + excluded.amount;
  PERFORM billing_settle(NEW."userId", NEW.currency);
  RETURN NULL;
END $$;

CREATE TRIGGER post AFTER INSERT OR UPDATE ON "Payment" FOR EACH ROW EXECUTE FUNCTION billing_post_payment();
