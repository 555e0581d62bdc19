-- AlterTable
ALTER TABLE "Organisation" ADD COLUMN     "language" VARCHAR(20);

-- AlterTable
ALTER TABLE "User" ADD COLUMN     "language" VARCHAR(20);
