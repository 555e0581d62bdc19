CREATE TABLE "User" (
  "id" SERIAL PRIMARY KEY,
  "username" VARCHAR(150) NOT NULL,
  "email" VARCHAR(254) NOT NULL,
  "fullName" VARCHAR(200),
  "address" VARCHAR(500),
  "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  "activatedAt" TIMESTAMPTZ(3),
  "lastSeenAt" TIMESTAMPTZ(3)
);

CREATE UNIQUE INDEX "User_username_any_case" ON "User" (lower("username"));
COMMENT ON INDEX "User_username_any_case" IS 'Another user already has this username, in upper or lower case.';

CREATE TABLE "Profile" (
  "id" SERIAL PRIMARY KEY,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "interaction" INTEGER NOT NULL DEFAULT 0,
  "bio" VARCHAR(500),
  "location" VARCHAR(30),
  "birthDate" DATE,
  "phone" VARCHAR(32),
  "website" VARCHAR(200),
  "githubUrl" VARCHAR(200),
  "twitterHandle" VARCHAR(20),
  "verified" BOOLEAN NOT NULL DEFAULT false,
  CONSTRAINT "Profile_interaction_check" CHECK ("interaction" >= 0),
  CONSTRAINT "Profile_website_check" CHECK ("website" ~* '^(https?://\S+)?$'),
  CONSTRAINT "Profile_githubUrl_check" CHECK ("githubUrl" ~* '^(https?://\S+)?$')
);

CREATE UNIQUE INDEX "Profile_userId_key" ON "Profile" ("userId");
COMMENT ON INDEX "Profile_userId_key" IS 'This user already has a profile.';
COMMENT ON CONSTRAINT "Profile_interaction_check" ON "Profile" IS 'Interaction cannot be negative.';
COMMENT ON CONSTRAINT "Profile_website_check" ON "Profile" IS 'Enter an address that starts with https:// or http://.';
COMMENT ON CONSTRAINT "Profile_githubUrl_check" ON "Profile" IS 'Enter an address that starts with https:// or http://.';

CREATE FUNCTION create_profiles() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "Profile" ("userId") SELECT id FROM new_users ORDER BY id ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;

CREATE TRIGGER create_profiles AFTER INSERT ON "User"
  REFERENCING NEW TABLE AS new_users FOR EACH STATEMENT EXECUTE FUNCTION create_profiles();
