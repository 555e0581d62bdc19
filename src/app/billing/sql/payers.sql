-- A member's payer has no payer, so there are no chains and no rings. The payer's row is rewritten,
-- not just locked, so that a writer with an older snapshot fails too.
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

CREATE TRIGGER check_payer AFTER INSERT ON "User" FOR EACH ROW
WHEN (NEW."payerId" IS NOT NULL) EXECUTE FUNCTION billing_check_payer();

CREATE TRIGGER check_new_payer AFTER UPDATE ON "User" FOR EACH ROW
WHEN (NEW."payerId" IS NOT NULL AND NEW."payerId" IS DISTINCT FROM OLD."payerId")
EXECUTE FUNCTION billing_check_payer();
