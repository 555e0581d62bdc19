CREATE EXTENSION IF NOT EXISTS pg_trgm;

CREATE TYPE "BillingInterval" AS ENUM ('DAY', 'WEEK', 'MONTH', 'YEAR');
CREATE TYPE "PaymentMethod" AS ENUM ('BANK_TRANSFER', 'CARD', 'CASH', 'OTHER');

CREATE TABLE "Organisation" (
  "id" INTEGER NOT NULL DEFAULT 1,
  "name" VARCHAR(200) NOT NULL DEFAULT '',
  "address" VARCHAR(500),
  "email" VARCHAR(254),
  "taxNumber" VARCHAR(50),
  "paymentInstructions" VARCHAR(1000),
  "paymentTermDays" INTEGER NOT NULL DEFAULT 14,
  "reminderDays" INTEGER[] DEFAULT ARRAY[7, 14, 30]::INTEGER[],
  CONSTRAINT "Organisation_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Plan" (
  "id" SERIAL NOT NULL,
  "name" VARCHAR(100) NOT NULL,
  "price" DECIMAL(24,4) NOT NULL,
  "currency" VARCHAR(3) NOT NULL,
  "interval" "BillingInterval" NOT NULL,
  "intervalCount" INTEGER NOT NULL DEFAULT 1,
  "trialDays" INTEGER NOT NULL DEFAULT 0,
  "taxPercent" DECIMAL(7,4) NOT NULL DEFAULT 0,
  CONSTRAINT "Plan_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Membership" (
  "id" SERIAL NOT NULL,
  "userId" INTEGER NOT NULL,
  "planId" INTEGER NOT NULL,
  "startsOn" DATE NOT NULL,
  "endsOn" DATE,
  "billingDay" INTEGER,
  "timeZone" VARCHAR(64),
  "nextBillingOn" DATE,
  "firstPaidOn" DATE,
  "pausedOn" DATE,
  "resumesOn" DATE,
  "anchorOn" DATE,
  "changeableFrom" DATE,
  CONSTRAINT "Membership_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Invoice" (
  "id" SERIAL NOT NULL,
  "number" VARCHAR(30) NOT NULL,
  "userId" INTEGER NOT NULL,
  "membershipId" INTEGER NOT NULL,
  "periodStart" DATE NOT NULL,
  "periodEnd" DATE NOT NULL,
  "net" DECIMAL(24,4) NOT NULL,
  "tax" DECIMAL(24,4) NOT NULL,
  "total" DECIMAL(24,4) NOT NULL,
  "credited" DECIMAL(24,4) NOT NULL DEFAULT 0,
  "balance" DECIMAL(24,4) NOT NULL,
  "currency" VARCHAR(3) NOT NULL,
  "issuedOn" DATE NOT NULL,
  "dueOn" DATE NOT NULL,
  "creditedInvoiceId" INTEGER,
  "creditedFrom" DATE,
  "memberName" TEXT NOT NULL,
  "memberEmail" TEXT NOT NULL,
  "memberAddress" TEXT,
  "issuerName" TEXT NOT NULL DEFAULT '',
  "issuerAddress" TEXT,
  "issuerEmail" TEXT,
  "issuerTaxNumber" TEXT,
  "requestKey" VARCHAR(200),
  CONSTRAINT "Invoice_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "InvoiceLine" (
  "id" SERIAL NOT NULL,
  "invoiceId" INTEGER NOT NULL,
  "description" TEXT NOT NULL,
  "price" DECIMAL(24,4),
  "days" INTEGER,
  "periodDays" INTEGER,
  "net" DECIMAL(24,4) NOT NULL,
  "taxPercent" DECIMAL(7,4) NOT NULL,
  "tax" DECIMAL(24,4) NOT NULL,
  CONSTRAINT "InvoiceLine_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Payment" (
  "id" SERIAL NOT NULL,
  "userId" INTEGER NOT NULL,
  "invoiceId" INTEGER,
  "amount" DECIMAL(24,4) NOT NULL,
  "currency" VARCHAR(3) NOT NULL,
  "paidOn" DATE NOT NULL,
  "method" "PaymentMethod" NOT NULL DEFAULT 'BANK_TRANSFER',
  "reference" VARCHAR(200),
  "reversedOn" DATE,
  "reversalReason" VARCHAR(200),
  "requestKey" VARCHAR(200),
  CONSTRAINT "Payment_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "MemberBalance" (
  "id" SERIAL NOT NULL,
  "userId" INTEGER NOT NULL,
  "amount" DECIMAL(24,4) NOT NULL,
  "currency" VARCHAR(3) NOT NULL,
  CONSTRAINT "MemberBalance_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "Membership_userId_idx" ON "Membership"("userId");
CREATE INDEX "Membership_planId_idx" ON "Membership"("planId");
CREATE INDEX "Membership_endsOn_idx" ON "Membership"("endsOn");
CREATE UNIQUE INDEX "Invoice_number_key" ON "Invoice"("number");
CREATE INDEX "Invoice_userId_idx" ON "Invoice"("userId");
CREATE INDEX "Invoice_issuedOn_id_idx" ON "Invoice"("issuedOn", "id");
CREATE INDEX "Invoice_balance_id_idx" ON "Invoice"("balance", "id");
CREATE INDEX "Invoice_search" ON "Invoice" USING gin ("number" gin_trgm_ops, "memberName" gin_trgm_ops)
  WITH (gin_pending_list_limit = 1024);
CREATE INDEX "InvoiceLine_invoiceId_idx" ON "InvoiceLine"("invoiceId");
CREATE UNIQUE INDEX "Payment_requestKey_key" ON "Payment"("requestKey");
CREATE INDEX "Payment_userId_idx" ON "Payment"("userId");
CREATE INDEX "Payment_invoiceId_idx" ON "Payment"("invoiceId");
CREATE INDEX "Payment_paidOn_id_idx" ON "Payment"("paidOn", "id");
CREATE INDEX "MemberBalance_amount_userId_idx" ON "MemberBalance"("amount", "userId");
CREATE UNIQUE INDEX "MemberBalance_userId_currency_key" ON "MemberBalance"("userId", "currency");

ALTER TABLE "Membership"
  ADD CONSTRAINT "Membership_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE,
  ADD CONSTRAINT "Membership_planId_fkey" FOREIGN KEY ("planId") REFERENCES "Plan"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Invoice"
  ADD CONSTRAINT "Invoice_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE RESTRICT ON UPDATE RESTRICT,
  ADD CONSTRAINT "Invoice_membershipId_fkey" FOREIGN KEY ("membershipId") REFERENCES "Membership"("id") ON DELETE RESTRICT ON UPDATE RESTRICT,
  ADD CONSTRAINT "Invoice_creditedInvoiceId_fkey" FOREIGN KEY ("creditedInvoiceId") REFERENCES "Invoice"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;
ALTER TABLE "InvoiceLine"
  ADD CONSTRAINT "InvoiceLine_invoiceId_fkey" FOREIGN KEY ("invoiceId") REFERENCES "Invoice"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;
ALTER TABLE "Payment"
  ADD CONSTRAINT "Payment_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE RESTRICT ON UPDATE RESTRICT,
  ADD CONSTRAINT "Payment_invoiceId_fkey" FOREIGN KEY ("invoiceId") REFERENCES "Invoice"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;
ALTER TABLE "MemberBalance"
  ADD CONSTRAINT "MemberBalance_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

ALTER TABLE "Organisation"
  ADD CONSTRAINT "Organisation_id_check" CHECK ("id" = 1),
  ADD CONSTRAINT "Organisation_paymentTermDays_check" CHECK ("paymentTermDays" BETWEEN 0 AND 365),
  ADD CONSTRAINT "Organisation_reminderDays_check" CHECK (1 <= ALL ("reminderDays") AND 3650 >= ALL ("reminderDays"));
COMMENT ON CONSTRAINT "Organisation_id_check" ON "Organisation" IS 'There is only one organisation.';
COMMENT ON CONSTRAINT "Organisation_paymentTermDays_check" ON "Organisation" IS 'Enter 0 to 365 days.';
COMMENT ON CONSTRAINT "Organisation_reminderDays_check" ON "Organisation" IS 'Each reminder goes out 1 to 3,650 days after the due date.';

ALTER TABLE "Plan"
  ADD CONSTRAINT "Plan_price_check" CHECK ("price" >= 0 AND "price" <> 'NaN'),
  ADD CONSTRAINT "Plan_currency_check" CHECK ("currency" ~ '^[A-Z]{3}$'),
  ADD CONSTRAINT "Plan_intervalCount_check" CHECK ("intervalCount" BETWEEN 1 AND 1000),
  ADD CONSTRAINT "Plan_trialDays_check" CHECK ("trialDays" BETWEEN 0 AND 3650),
  ADD CONSTRAINT "Plan_taxPercent_check" CHECK ("taxPercent" BETWEEN 0 AND 100);
COMMENT ON CONSTRAINT "Plan_price_check" ON "Plan" IS 'The price must be zero or more.';
COMMENT ON CONSTRAINT "Plan_currency_check" ON "Plan" IS 'Enter a three-letter currency code, such as EUR or USD.';
COMMENT ON CONSTRAINT "Plan_intervalCount_check" ON "Plan" IS 'Enter a number from 1 to 1,000.';
COMMENT ON CONSTRAINT "Plan_trialDays_check" ON "Plan" IS 'Enter 0 to 3,650 days.';
COMMENT ON CONSTRAINT "Plan_taxPercent_check" ON "Plan" IS 'Enter a percentage from 0 to 100.';

ALTER TABLE "Membership"
  ADD CONSTRAINT "Membership_startsOn_check" CHECK ("startsOn" BETWEEN '1900-01-01' AND '2999-12-31'),
  ADD CONSTRAINT "Membership_endsOn_check" CHECK ("endsOn" >= "startsOn" AND isfinite("endsOn") OR "endsOn" IS NULL),
  ADD CONSTRAINT "Membership_billingDay_check" CHECK ("billingDay" BETWEEN 1 AND 31),
  ADD CONSTRAINT "Membership_nextBillingOn_check" CHECK ("nextBillingOn" <= '9999-12-31'),
  ADD CONSTRAINT "Membership_resumesOn_check" CHECK ("resumesOn" IS NULL OR ("resumesOn" > "pausedOn") IS TRUE);
COMMENT ON CONSTRAINT "Membership_startsOn_check" ON "Membership" IS 'Enter a day in the years 1900 to 2999.';
COMMENT ON CONSTRAINT "Membership_endsOn_check" ON "Membership" IS 'A membership cannot end before it starts.';
COMMENT ON CONSTRAINT "Membership_billingDay_check" ON "Membership" IS 'Enter a day of the month, 1 to 31.';
COMMENT ON CONSTRAINT "Membership_nextBillingOn_check" ON "Membership" IS 'Enter a day before the year 10000.';
COMMENT ON CONSTRAINT "Membership_resumesOn_check" ON "Membership" IS 'A pause must end after it begins.';

ALTER TABLE "Invoice"
  ADD CONSTRAINT "Invoice_periodEnd_check" CHECK ("periodEnd" > "periodStart"),
  ADD CONSTRAINT "Invoice_total_check" CHECK ("total" = "net" + "tax"),
  ADD CONSTRAINT "Invoice_credited_check" CHECK ("credited" BETWEEN 0 AND greatest("total", 0)),
  ADD CONSTRAINT "Invoice_creditedInvoiceId_check" CHECK ("creditedInvoiceId" IS NULL OR "total" < 0);
COMMENT ON CONSTRAINT "Invoice_periodEnd_check" ON "Invoice" IS 'A period must end after it begins.';
COMMENT ON CONSTRAINT "Invoice_total_check" ON "Invoice" IS 'The total must be the net amount plus the tax.';
COMMENT ON CONSTRAINT "Invoice_credited_check" ON "Invoice" IS 'An invoice cannot be credited for more than its total.';
COMMENT ON CONSTRAINT "Invoice_creditedInvoiceId_check" ON "Invoice" IS 'A credit note has a negative total.';

ALTER TABLE "Payment" ADD CONSTRAINT "Payment_amount_check" CHECK ("amount" <> 0 AND "amount" <> 'NaN');
COMMENT ON CONSTRAINT "Payment_amount_check" ON "Payment" IS 'The amount cannot be zero.';

INSERT INTO "Organisation" DEFAULT VALUES;
