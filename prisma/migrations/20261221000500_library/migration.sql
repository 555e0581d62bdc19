CREATE TABLE "Book" (
  "id" SERIAL PRIMARY KEY,
  "title" VARCHAR(300) NOT NULL,
  "pages" INTEGER NOT NULL CONSTRAINT "Book_pages_check" CHECK ("pages" >= 0),
  "shelfCode" VARCHAR(30),
  "deletedAt" TIMESTAMPTZ(3)
);

CREATE UNIQUE INDEX "Book_shelfCode_key" ON "Book" (lower("shelfCode")) WHERE "deletedAt" IS NULL AND "shelfCode" <> '';
COMMENT ON CONSTRAINT "Book_pages_check" ON "Book" IS 'The number of pages cannot be negative.';

CREATE TABLE "ReadingStats" (
  "id" SERIAL PRIMARY KEY,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "totalPagesRead" INTEGER NOT NULL DEFAULT 0
);

CREATE UNIQUE INDEX "ReadingStats_userId_key" ON "ReadingStats" ("userId");
COMMENT ON INDEX "ReadingStats_userId_key" IS 'This user already has reading stats.';

CREATE TABLE "BookRead" (
  "id" SERIAL PRIMARY KEY,
  "statsId" INTEGER NOT NULL REFERENCES "ReadingStats" ON DELETE CASCADE ON UPDATE CASCADE,
  "bookId" INTEGER NOT NULL REFERENCES "Book" ON DELETE CASCADE ON UPDATE CASCADE,
  "pagesRead" INTEGER NOT NULL DEFAULT 0 CONSTRAINT "BookRead_pagesRead_check" CHECK ("pagesRead" >= 0),
  "complete" BOOLEAN NOT NULL DEFAULT false
);

CREATE INDEX "BookRead_statsId_idx" ON "BookRead" ("statsId");
CREATE INDEX "BookRead_bookId_idx" ON "BookRead" ("bookId");
COMMENT ON CONSTRAINT "BookRead_pagesRead_check" ON "BookRead" IS 'The number of pages cannot be negative.';

CREATE FUNCTION update_completed_reads() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE "BookRead" SET "pagesRead" = NEW."pages"
  WHERE "bookId" = NEW.id AND "complete" AND "pagesRead" <> NEW."pages";
  RETURN NULL;
END $$;

CREATE TRIGGER update_completed_reads AFTER UPDATE OF "pages" ON "Book" FOR EACH ROW
  WHEN (NEW."pages" <> OLD."pages") EXECUTE FUNCTION update_completed_reads();

-- A read that is entered as complete keeps a count that it was given.
CREATE FUNCTION count_whole_book() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW."pagesRead" := coalesce((SELECT "pages" FROM "Book" WHERE id = NEW."bookId" FOR SHARE), 0);
  RETURN NEW;
END $$;

CREATE TRIGGER count_whole_book_when_entered BEFORE INSERT ON "BookRead" FOR EACH ROW
  WHEN (NEW."complete" AND NEW."pagesRead" = 0) EXECUTE FUNCTION count_whole_book();
CREATE TRIGGER count_whole_book_when_completed BEFORE UPDATE ON "BookRead" FOR EACH ROW
  WHEN (NEW."complete" AND NEW."pagesRead" = OLD."pagesRead" AND (NOT OLD."complete" OR NEW."bookId" <> OLD."bookId"))
  EXECUTE FUNCTION count_whole_book();
