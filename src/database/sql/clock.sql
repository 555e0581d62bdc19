-- The one clock. PostgreSQL inlines it, so a comparison with it can use an index; tests replace it.
CREATE FUNCTION duebook.now() RETURNS timestamptz
  LANGUAGE sql STABLE PARALLEL SAFE
  AS 'SELECT pg_catalog.now()';
