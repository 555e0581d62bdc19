-- Only a user with a login may choose a password. Whoever has a password has one already, and
-- whoever was invited gets one here. A sent invitation has kept only its address.
INSERT INTO "MemberLogin" ("userId")
SELECT "userId" FROM "MemberLink" WHERE purpose = 'invitation'
ON CONFLICT DO NOTHING;

-- Prisma Migrate may run this before Duebook has made its own tables.
DO $$ BEGIN
  IF to_regclass('duebook.outbox') IS NULL THEN RETURN; END IF;
  INSERT INTO "MemberLogin" ("userId")
  SELECT u.id FROM duebook.outbox o JOIN "User" u ON u.id::text = o.payload ->> 'userId'
  WHERE o.kind = 'memberInvitation'
  UNION
  SELECT min(u.id) FROM duebook.outbox o JOIN "User" u ON trim(u.email) = o.recipient
  WHERE o.kind = 'memberInvitation' AND o.status = 'sent'
  GROUP BY o.recipient HAVING count(DISTINCT u.id) = 1
  ON CONFLICT DO NOTHING;
END $$;
