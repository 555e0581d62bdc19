-- A dictionary, unlike the function unaccent(), can be used in an index. Where the extension
-- cannot be installed there is none, and each start tries again and says why.
DO $$ BEGIN
  CREATE EXTENSION IF NOT EXISTS unaccent;
  EXECUTE format('CREATE TEXT SEARCH DICTIONARY duebook.unaccent (TEMPLATE = %s.unaccent, RULES = unaccent)',
    (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'unaccent'));
EXCEPTION WHEN insufficient_privilege OR feature_not_supported OR undefined_file THEN
  NULL;
END $$;
