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
  "requestKey" UUID,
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
  "requestKey" UUID,
  CONSTRAINT "Payment_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "MemberCredit" (
  "id" SERIAL NOT NULL,
  "userId" INTEGER NOT NULL,
  "amount" DECIMAL(24,4) NOT NULL,
  "currency" VARCHAR(3) NOT NULL,
  CONSTRAINT "MemberCredit_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "Membership_userId_idx" ON "Membership"("userId");
CREATE INDEX "Membership_planId_idx" ON "Membership"("planId");
CREATE INDEX "Membership_endsOn_idx" ON "Membership"("endsOn");
CREATE UNIQUE INDEX "Invoice_number_key" ON "Invoice"("number");
CREATE INDEX "Invoice_userId_idx" ON "Invoice"("userId");
CREATE INDEX "Invoice_membershipId_idx" ON "Invoice"("membershipId");
CREATE INDEX "Invoice_issuedOn_id_idx" ON "Invoice"("issuedOn", "id");
CREATE INDEX "Invoice_balance_id_idx" ON "Invoice"("balance", "id");
CREATE INDEX "InvoiceLine_invoiceId_idx" ON "InvoiceLine"("invoiceId");
CREATE UNIQUE INDEX "Payment_requestKey_key" ON "Payment"("requestKey");
CREATE INDEX "Payment_userId_idx" ON "Payment"("userId");
CREATE INDEX "Payment_invoiceId_idx" ON "Payment"("invoiceId");
CREATE INDEX "Payment_paidOn_id_idx" ON "Payment"("paidOn", "id");
CREATE UNIQUE INDEX "MemberCredit_userId_currency_key" ON "MemberCredit"("userId", "currency");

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
ALTER TABLE "MemberCredit"
  ADD CONSTRAINT "MemberCredit_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

INSERT INTO "Organisation" DEFAULT VALUES;
