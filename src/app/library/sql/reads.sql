-- Complete reads follow a change of their book's number of pages.
CREATE FUNCTION update_completed_reads() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE "BookRead" SET "pagesRead" = NEW."pages"
  WHERE "bookId" = NEW.id AND "complete" AND "pagesRead" <> NEW."pages";
  RETURN NULL;
END $$;

CREATE TRIGGER update_completed_reads AFTER UPDATE OF "pages" ON "Book" FOR EACH ROW
  WHEN (NEW."pages" <> OLD."pages") EXECUTE FUNCTION update_completed_reads();

-- A complete read counts all the pages of its book. A read that is entered as complete keeps a
-- count that it was given.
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
