CREATE TABLE "Food" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(200) NOT NULL,
  "location" VARCHAR(100),
  "expiresAt" TIMESTAMPTZ(3) NOT NULL
);

CREATE INDEX "Food_expiresAt_idx" ON "Food" ("expiresAt");

CREATE TABLE "Order" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(200) NOT NULL,
  "userId" INTEGER REFERENCES "User" ON DELETE SET NULL ON UPDATE CASCADE,
  "wantedOn" DATE NOT NULL,
  "items" JSONB NOT NULL CONSTRAINT "Order_items_check" CHECK (
    CASE WHEN jsonb_typeof("items") = 'array' THEN jsonb_array_length("items") = jsonb_array_length(
      jsonb_path_query_array("items", 'strict $[*] ? (
        @.description.type() == "string" && @.quantity >= 1 && @.quantity == @.quantity.floor())')
    ) ELSE false END
  )
);

CREATE INDEX "Order_userId_idx" ON "Order" ("userId");
COMMENT ON CONSTRAINT "Order_items_check" ON "Order" IS 'Each item needs a description, and a whole quantity from 1.';

CREATE TABLE "_FoodToOrder" (
  "A" INTEGER NOT NULL REFERENCES "Food" ON DELETE CASCADE ON UPDATE CASCADE,
  "B" INTEGER NOT NULL REFERENCES "Order" ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT "_FoodToOrder_AB_pkey" PRIMARY KEY ("A", "B")
);

CREATE INDEX "_FoodToOrder_B_index" ON "_FoodToOrder" ("B");

CREATE TABLE "Delivery" (
  "id" SERIAL PRIMARY KEY,
  "orderId" INTEGER NOT NULL REFERENCES "Order" ON DELETE CASCADE ON UPDATE CASCADE,
  "dueOn" DATE NOT NULL,
  "deliveredAt" TIMESTAMPTZ(3)
);

CREATE UNIQUE INDEX "Delivery_orderId_key" ON "Delivery" ("orderId");
CREATE INDEX "Delivery_dueOn_idx" ON "Delivery" ("dueOn");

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
