-- Every new user has a profile.
CREATE FUNCTION create_profiles() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "Profile" ("userId") SELECT id FROM new_users ORDER BY id ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;

CREATE TRIGGER create_profiles AFTER INSERT ON "User"
  REFERENCING NEW TABLE AS new_users FOR EACH STATEMENT EXECUTE FUNCTION create_profiles();
