import { sql, type Context } from '../../index.js'

const SUBJECTS = [
  'My door fob does not work',
  'The lathe is leaking oil',
  'A question about my invoice',
  'Locker 12 is jammed',
  'Can I bring a guest?',
]

export async function addSampleSupport({ db, now }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Ticket" (subject, "userId")
    SELECT subject, (SELECT id FROM "User" ORDER BY id OFFSET n * 6 LIMIT 1)
    FROM unnest(${SUBJECTS}::text[]) WITH ORDINALITY sample(subject, n)`)
  await db.execute(sql`
    INSERT INTO "TicketEntry" ("ticketId", status, note, "createdAt")
    SELECT t.id, status::"TicketStatus", note, ${now} - (9 - t.id % 5 - step) * interval '19 hours'
    FROM "Ticket" t JOIN (VALUES (0, 'OPEN', 'Reported at the front desk.'), (1, 'IN_PROGRESS', 'Looking into it.'),
      (2, 'WAITING', 'Asked the member for details.'), (3, 'CLOSED', 'Settled.')) sample(step, status, note)
      ON step <= 3 - (t.id - 1) % 4
    ORDER BY t.id, step`)
  await db.execute(sql`
    INSERT INTO "Message" (subject, body, "sentAt") VALUES
      ('The workshop closes early on Friday', 'A sample message: please finish by four.', ${now} - interval '2 days'),
      ('Lost property', 'A sample message: a green scarf is at the front desk.', ${now} - interval '9 days')`)
  await db.execute(sql`
    INSERT INTO "MessageCopy" ("messageId", "userId", folder)
    SELECT m.id, u.id, (CASE WHEN u.id % 3 = 0 THEN 'TRASH' ELSE 'INBOX' END)::"Folder"
    FROM "Message" m JOIN "User" u ON u.id % 11 = m.id % 11`)
}
