-- A successful sign-in moves its user's "lastSeenAt" forward, never back.
CREATE FUNCTION see_signed_in_users() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE "User" u SET "lastSeenAt" = seen.at
  FROM (SELECT "userId", max("attemptedAt") AS at FROM attempts WHERE succeeded GROUP BY 1) seen
  WHERE u.id = seen."userId" AND (u."lastSeenAt" >= seen.at) IS NOT TRUE;
  RETURN NULL;
END $$;

CREATE TRIGGER see_signed_in_users AFTER INSERT ON "SignIn"
  REFERENCING NEW TABLE AS attempts FOR EACH STATEMENT EXECUTE FUNCTION see_signed_in_users();
