-- AlterTable
ALTER TABLE "User" ADD COLUMN     "memberNumber" VARCHAR(50),
ALTER COLUMN "username" SET DEFAULT '',
ALTER COLUMN "email" DROP NOT NULL;

-- From src/app/members/sql/usernames.sql
CREATE FUNCTION make_username() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
DECLARE
  stem text := NEW."fullName";
BEGIN
  IF coalesce(trim(NEW."fullName"), '') = '' THEN
    RAISE 'Enter a name or a username.' USING ERRCODE = 'check_violation', COLUMN = 'fullName';
  END IF;
  -- Only a database in UTF-8 can take letters apart, or be sure to hold those named here.
  IF getdatabaseencoding() = 'UTF8' THEN
    stem := regexp_replace(normalize(stem, NFKD), '[\u0300-\u036f''\u2019]', '', 'g');
    stem := translate(stem, unistr('\00d8\00f8\0141\0142\0110\0111\0131'), 'oollddi');
    stem := replace(regexp_replace(stem, '[\u00c6\u00e6]', 'ae', 'g'), chr(223), 'ss');
  END IF;
  stem := regexp_replace(lower(stem COLLATE "C"), '[^a-z0-9]+', '.', 'g');
  stem := coalesce(nullif(trim('.' FROM left(stem, 100)), ''), 'member');
  NEW.username := stem;
  WHILE EXISTS (SELECT FROM "User" WHERE lower(username) = NEW.username AND id <> NEW.id) LOOP
    NEW.username := NEW.username || '.' || NEW.id;
  END LOOP;
  RETURN NEW;
END $$;

-- From src/app/members/sql/usernames.sql
CREATE TRIGGER make_username BEFORE INSERT OR UPDATE OF username ON "User" FOR EACH ROW
WHEN (coalesce(trim(NEW.username), '') = '') EXECUTE FUNCTION make_username();

CREATE UNIQUE INDEX "User_memberNumber_any_case" ON "User" (lower("memberNumber")) WHERE "memberNumber" <> '';
COMMENT ON INDEX "User_memberNumber_any_case" IS 'Another member already has this number.';
