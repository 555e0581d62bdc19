-- A message goes with its last copy. The lock comes first, so that of two writers who delete the
-- last two copies, one sees both gone.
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
