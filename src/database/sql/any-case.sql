-- Lower case by Unicode's rules, also where the database's locale is C or Turkish. Elsewhere the
-- planner reduces it to plain lower(), so an index on that serves it.
CREATE FUNCTION duebook.lower(value text) RETURNS text
  LANGUAGE sql IMMUTABLE PARALLEL SAFE
  AS $$SELECT CASE WHEN lower('ÄI') = 'äi' THEN lower(value) ELSE lower(value COLLATE duebook.unicode) END$$;

-- ILIKE by the same rules. Where the locale has them, a trigram index serves it.
CREATE FUNCTION duebook.ilike(value text, pattern text) RETURNS boolean
  LANGUAGE sql IMMUTABLE PARALLEL SAFE
  AS $$SELECT CASE WHEN lower('ÄI') = 'äi' THEN value ILIKE pattern ELSE value COLLATE duebook.unicode ILIKE pattern END$$;
