ALTER TABLE "Profile"
  ADD "picture" BYTEA,
  ADD "showBio" BOOLEAN NOT NULL DEFAULT true,
  ADD "showLocation" BOOLEAN NOT NULL DEFAULT true,
  ADD "showEmail" BOOLEAN NOT NULL DEFAULT false,
  ADD "showBirthDate" BOOLEAN NOT NULL DEFAULT false;

CREATE INDEX "User_email_any_case" ON "User" (lower("email"));

CREATE TABLE "MemberLogin" (
  "userId" INTEGER PRIMARY KEY REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "passwordHash" TEXT,
  "sessionKey" UUID NOT NULL DEFAULT gen_random_uuid(),
  "newEmail" VARCHAR(254),
  "isBlocked" BOOLEAN NOT NULL DEFAULT false
);

CREATE TABLE "MemberLink" (
  "tokenHash" TEXT PRIMARY KEY,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "purpose" TEXT NOT NULL,
  "email" VARCHAR(254) NOT NULL,
  "expiresAt" TIMESTAMPTZ(3) NOT NULL
);

CREATE INDEX "MemberLink_userId_idx" ON "MemberLink" ("userId");
CREATE INDEX "MemberLink_expiresAt_idx" ON "MemberLink" ("expiresAt");

COMMENT ON TABLE "MemberLogin" IS 'Disposable: an undone delete of a user does without it.';
COMMENT ON TABLE "MemberLink" IS 'Disposable: an undone delete of a user does without it.';

CREATE TABLE "MemberSession" (
  "sid" TEXT PRIMARY KEY,
  "sess" JSONB NOT NULL,
  "expire" TIMESTAMPTZ(3) NOT NULL
);

CREATE INDEX "MemberSession_expire_idx" ON "MemberSession" ("expire");
