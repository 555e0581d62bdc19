-- AlterTable
ALTER TABLE "Organisation" ADD COLUMN     "invoiceFooter" VARCHAR(400),
ADD COLUMN     "invoiceText" VARCHAR(5000),
ADD COLUMN     "logo" BYTEA,
ADD COLUMN     "reminderText" VARCHAR(5000);

-- AlterTable
ALTER TABLE "User" ADD COLUMN     "wantsCirculars" BOOLEAN NOT NULL DEFAULT true;

-- CreateTable
CREATE TABLE "Circular" (
    "id" SERIAL NOT NULL,
    "subject" VARCHAR(200) NOT NULL,
    "text" VARCHAR(20000) NOT NULL,

    CONSTRAINT "Circular_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PrintRun" (
    "id" SERIAL NOT NULL,
    "createdOn" DATE NOT NULL,

    CONSTRAINT "PrintRun_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Letter" (
    "id" SERIAL NOT NULL,
    "printRunId" INTEGER NOT NULL,
    "invoiceId" INTEGER NOT NULL,
    "reminderDays" INTEGER,

    CONSTRAINT "Letter_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "Letter_printRunId_idx" ON "Letter"("printRunId");

-- CreateIndex
CREATE INDEX "Letter_invoiceId_idx" ON "Letter"("invoiceId");

-- AddForeignKey
ALTER TABLE "Letter" ADD CONSTRAINT "Letter_printRunId_fkey" FOREIGN KEY ("printRunId") REFERENCES "PrintRun"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Letter" ADD CONSTRAINT "Letter_invoiceId_fkey" FOREIGN KEY ("invoiceId") REFERENCES "Invoice"("id") ON DELETE CASCADE ON UPDATE CASCADE;
