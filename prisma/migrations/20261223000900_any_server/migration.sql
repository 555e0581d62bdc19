-- Where the database's locale is C or Turkish, "the same in any case" gets Unicode's meaning.
-- An index stays as it is if rows already clash under that, or if the server lacks ICU.
DO $$
DECLARE
  old record;
BEGIN
  IF lower('ÄI') = 'äi' THEN RETURN; END IF;
  FOR old IN
    SELECT id::text AS name, pg_get_indexdef(id) AS definition, obj_description(id, 'pg_class') AS comment
    FROM unnest(ARRAY['"User_username_any_case"', '"Book_shelfCode_key"', '"Country_name_any_case"']::regclass[]) id
  LOOP
    BEGIN
      EXECUTE 'DROP INDEX ' || old.name;
      EXECUTE regexp_replace(old.definition, 'lower\((\([^()]+\)::text|[^()]+)\)', 'lower(\1 COLLATE "und-x-icu")');
      EXECUTE format('COMMENT ON INDEX %s IS %L', old.name, old.comment);
    EXCEPTION WHEN unique_violation OR undefined_object THEN
      NULL;
    END;
  END LOOP;
END $$;

-- The name that every server has, for the old ones that Node.js and browsers still offer.
CREATE FUNCTION billing_zone(zone text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT coalesce('{
    "africa/asmera": "Africa/Asmara",
    "america/buenos_aires": "America/Argentina/Buenos_Aires",
    "america/catamarca": "America/Argentina/Catamarca",
    "america/coral_harbour": "America/Atikokan",
    "america/cordoba": "America/Argentina/Cordoba",
    "america/godthab": "America/Nuuk",
    "america/indianapolis": "America/Indiana/Indianapolis",
    "america/jujuy": "America/Argentina/Jujuy",
    "america/louisville": "America/Kentucky/Louisville",
    "america/mendoza": "America/Argentina/Mendoza",
    "asia/calcutta": "Asia/Kolkata",
    "asia/katmandu": "Asia/Kathmandu",
    "asia/rangoon": "Asia/Yangon",
    "asia/saigon": "Asia/Ho_Chi_Minh",
    "atlantic/faeroe": "Atlantic/Faroe",
    "europe/kiev": "Europe/Kyiv",
    "pacific/enderbury": "Pacific/Kanton",
    "pacific/ponape": "Pacific/Pohnpei",
    "pacific/truk": "Pacific/Chuuk"
  }'::jsonb ->> lower(zone COLLATE "C"), zone)
$$;

-- Today in a zone, or null if PostgreSQL does not know the zone.
CREATE OR REPLACE FUNCTION billing_today(instant timestamptz, zone text) RETURNS date LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN (instant AT TIME ZONE billing_zone(zone))::date;
EXCEPTION WHEN invalid_parameter_value THEN
  RETURN NULL;
END $$;
