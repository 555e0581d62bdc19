-- What happens when a debt is written off, or that is taken back.

CREATE TRIGGER take_turn BEFORE INSERT ON "WriteOff" EXECUTE FUNCTION billing_take_turn();

CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON "WriteOff" FOR EACH ROW
EXECUTE FUNCTION billing_keep('A write-off cannot be changed or deleted. Undo it on its invoice.');

-- No more is written off than is left to pay, and no more taken back than was written off.
CREATE FUNCTION billing_post_write_off() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  invoice "Invoice";
BEGIN
  SELECT * INTO invoice FROM "Invoice" WHERE id = NEW."invoiceId";
  PERFORM billing_check_money('amount', NEW.amount, invoice.currency);
  IF NEW.amount > invoice.balance OR -NEW.amount > invoice."writtenOff" THEN
    PERFORM billing_refuse('amount', 'This is more than is left to pay, or than was written off.');
  END IF;
  UPDATE "MemberBalance" SET amount = amount - NEW.amount WHERE "userId" = invoice."userId" AND currency = invoice.currency;
  PERFORM billing_settle(invoice."userId", invoice.currency);
  RETURN NULL;
END $$;

CREATE TRIGGER post AFTER INSERT ON "WriteOff" FOR EACH ROW EXECUTE FUNCTION billing_post_write_off();

-- Without the write-offs their debts stand again.
CREATE TRIGGER rebuild_balances AFTER TRUNCATE ON "WriteOff" EXECUTE FUNCTION billing_rebuild_balances();
