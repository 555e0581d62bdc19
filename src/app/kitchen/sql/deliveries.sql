-- Every new order has a delivery, which follows the order's day until it is moved or delivered.
CREATE FUNCTION plan_delivery() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'INSERT' THEN
    INSERT INTO "Delivery" ("orderId", "dueOn") VALUES (NEW.id, NEW."wantedOn");
  ELSE
    UPDATE "Delivery" SET "dueOn" = NEW."wantedOn"
    WHERE "orderId" = NEW.id AND "dueOn" = OLD."wantedOn" AND "deliveredAt" IS NULL;
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER plan_delivery AFTER INSERT OR UPDATE OF "wantedOn" ON "Order" FOR EACH ROW
  EXECUTE FUNCTION plan_delivery();
