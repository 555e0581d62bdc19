CREATE TABLE "SignIn" (
  "id" SERIAL PRIMARY KEY,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "attemptedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "succeeded" BOOLEAN NOT NULL
);

CREATE INDEX "SignIn_userId_attemptedAt_id_idx" ON "SignIn" ("userId", "attemptedAt", "id");
CREATE INDEX "SignIn_attemptedAt_idx" ON "SignIn" ("attemptedAt");

CREATE FUNCTION see_signed_in_users() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE "User" u SET "lastSeenAt" = seen.at
  FROM (SELECT "userId", max("attemptedAt") AS at FROM attempts WHERE succeeded GROUP BY 1) seen
  WHERE u.id = seen."userId" AND (u."lastSeenAt" >= seen.at) IS NOT TRUE;
  RETURN NULL;
END $$;

CREATE TRIGGER see_signed_in_users AFTER INSERT ON "SignIn"
  REFERENCING NEW TABLE AS attempts FOR EACH STATEMENT EXECUTE FUNCTION see_signed_in_users();

CREATE TABLE "StatusUpdate" (
  "id" SERIAL PRIMARY KEY,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "text" VARCHAR(500) NOT NULL,
  "postedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE INDEX "StatusUpdate_userId_postedAt_id_idx" ON "StatusUpdate" ("userId", "postedAt", "id");
CREATE INDEX "User_createdAt_idx" ON "User" ("createdAt");

-- Every Monday from the first sign-up to the last, wide enough for any zone. The database does not
-- know the organisation's zone, so the count of each week stands in the view's declaration.
CREATE VIEW "SignUpWeek" AS
SELECT generate_series(
  date_trunc('week', min("createdAt") AT TIME ZONE 'UTC' - interval '12 hours'),
  max("createdAt") AT TIME ZONE 'UTC' + interval '14 hours',
  interval '1 week'
)::date AS "startsOn"
FROM "User" WHERE isfinite("createdAt");
