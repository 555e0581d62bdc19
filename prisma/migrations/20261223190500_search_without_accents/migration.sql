-- The search indexes hold their text without accents, if Duebook has a dictionary for that.
-- Every search reads an index's whole list of pending entries, so the list is kept short.
DO $$
DECLARE
  wanted record;
  form text := CASE WHEN EXISTS (SELECT FROM pg_ts_dict WHERE dictname = 'unaccent' AND dictnamespace = to_regnamespace('duebook'))
    THEN '(coalesce((ts_lexize(''duebook.unaccent'', %1$I::text))[1], %1$I::text)) gin_trgm_ops'
    ELSE '(%1$I::text) gin_trgm_ops' END;
BEGIN
  FOR wanted IN VALUES
    ('User', '{username,fullName,email}'::text[], 512),
    ('Address', '{street,postalCode,city}', 512),
    ('StatusUpdate', '{text}', 512),
    ('Invoice', '{number,memberName}', 1024)
  LOOP
    EXECUTE format('DROP INDEX %I', wanted.column1 || '_search');
    EXECUTE format('CREATE INDEX %I ON %I USING gin (%s) WITH (gin_pending_list_limit = %s)',
      wanted.column1 || '_search', wanted.column1,
      (SELECT string_agg(format(form, name), ', ') FROM unnest(wanted.column2) name), wanted.column3);
  END LOOP;
END $$;
