-- AlterTable
ALTER TABLE "Organisation" ADD COLUMN     "bankAccount" VARCHAR(100),
ADD COLUMN     "cashAccount" VARCHAR(100),
ADD COLUMN     "feesAccount" VARCHAR(100),
ADD COLUMN     "otherIncomeAccount" VARCHAR(100),
ADD COLUMN     "receivablesAccount" VARCHAR(100),
ADD COLUMN     "taxAccount" VARCHAR(100),
ADD COLUMN     "writeOffAccount" VARCHAR(100);
