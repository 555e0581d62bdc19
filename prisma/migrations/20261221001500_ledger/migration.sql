CREATE TABLE "Category" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(100) NOT NULL
);

CREATE UNIQUE INDEX "Category_name_key" ON "Category" ("name");

CREATE TABLE "Transaction" (
  "id" SERIAL PRIMARY KEY,
  "date" DATE NOT NULL,
  "amount" DECIMAL(15, 2) NOT NULL,
  "info" VARCHAR(500),
  "account" VARCHAR(200) NOT NULL,
  "categoryId" INTEGER REFERENCES "Category" ON DELETE RESTRICT ON UPDATE CASCADE
);

CREATE INDEX "Transaction_date_id_idx" ON "Transaction" ("date", "id");
CREATE INDEX "Transaction_categoryId_idx" ON "Transaction" ("categoryId");
