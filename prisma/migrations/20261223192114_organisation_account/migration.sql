-- AlterTable
ALTER TABLE "Organisation" ADD COLUMN     "currency" VARCHAR(3),
ADD COLUMN     "iban" VARCHAR(50);
