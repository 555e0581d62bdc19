CREATE TYPE "TicketStatus" AS ENUM ('OPEN', 'IN_PROGRESS', 'WAITING', 'CLOSED');
CREATE TYPE "Folder" AS ENUM ('INBOX', 'TRASH');

CREATE TABLE "Ticket" (
  "id" SERIAL PRIMARY KEY,
  "subject" VARCHAR(200) NOT NULL,
  "userId" INTEGER REFERENCES "User" ON DELETE SET NULL ON UPDATE CASCADE
);

CREATE INDEX "Ticket_userId_idx" ON "Ticket" ("userId");

CREATE TABLE "TicketEntry" (
  "id" SERIAL PRIMARY KEY,
  "ticketId" INTEGER NOT NULL REFERENCES "Ticket" ON DELETE CASCADE ON UPDATE CASCADE,
  "status" "TicketStatus" NOT NULL DEFAULT 'OPEN',
  "note" VARCHAR(2000),
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE INDEX "TicketEntry_ticketId_createdAt_idx" ON "TicketEntry" ("ticketId", "createdAt");

CREATE TABLE "Message" (
  "id" SERIAL PRIMARY KEY,
  "subject" VARCHAR(200) NOT NULL,
  "body" TEXT,
  "sentAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE "MessageCopy" (
  "id" SERIAL PRIMARY KEY,
  "messageId" INTEGER NOT NULL REFERENCES "Message" ON DELETE CASCADE ON UPDATE CASCADE,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "folder" "Folder" NOT NULL DEFAULT 'INBOX'
);

CREATE UNIQUE INDEX "MessageCopy_messageId_userId_key" ON "MessageCopy" ("messageId", "userId");
CREATE INDEX "MessageCopy_userId_idx" ON "MessageCopy" ("userId");
COMMENT ON INDEX "MessageCopy_messageId_userId_key" IS 'This member already has the message.';

-- The lock comes first, so that of two writers who delete the last two copies, one sees both gone.
CREATE FUNCTION delete_unheld_message() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM FROM "Message" WHERE id = OLD."messageId" FOR UPDATE;
  DELETE FROM "Message"
  WHERE id = OLD."messageId" AND NOT EXISTS (SELECT FROM "MessageCopy" WHERE "messageId" = OLD."messageId");
  RETURN NULL;
END $$;

-- At commit, so that one save can replace a message's only copy.
CREATE CONSTRAINT TRIGGER delete_unheld_message AFTER DELETE OR UPDATE OF "messageId" ON "MessageCopy"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION delete_unheld_message();
