import { sql, type Context } from '../../index.js'

export async function addSampleLibrary({ db, now }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Book" (title, pages) VALUES ('Frankenstein', 280), ('Middlemarch', 880),
      ('The Time Machine', 118), ('Walden', 352), ('Flatland', 96), ('North and South', 521)`)
  await db.execute(sql`
    UPDATE "Book" SET "shelfCode" = upper(left(title, 3)) || '-' || id,
      "deletedAt" = CASE title WHEN 'Flatland' THEN ${now} - interval '5 days' END`)
  await db.execute(
    sql`INSERT INTO "ReadingStats" ("userId") SELECT id FROM "User" WHERE id % 4 = 1`,
  )
  await db.execute(sql`
    INSERT INTO "BookRead" ("statsId", "bookId", complete, "pagesRead")
    SELECT s.id, b.id, b.id % 2 = 0, b.pages / (1 + b.id % 2)
    FROM "ReadingStats" s JOIN "Book" b ON (s.id + b.id) % 3 <> 0`)
  await db.execute(sql`
    UPDATE "ReadingStats" s
    SET "totalPagesRead" = (SELECT sum("pagesRead") FROM "BookRead" WHERE "statsId" = s.id)`)
}
