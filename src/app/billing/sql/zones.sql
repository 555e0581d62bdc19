-- A membership is billed by the day in its own time zone.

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
CREATE FUNCTION billing_today(instant timestamptz, zone text) RETURNS date LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN (instant AT TIME ZONE billing_zone(zone))::date;
EXCEPTION WHEN invalid_parameter_value THEN
  RETURN NULL;
END $$;

-- A membership's zone is a name that PostgreSQL knows, or null. Offsets are refused because
-- PostgreSQL reads "UTC+3" as three hours west.
CREATE FUNCTION billing_check_zone() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW."timeZone" := nullif(trim(NEW."timeZone"), '');
  IF NEW."timeZone" !~ '^([A-Za-z_/-]+|Etc/GMT[+-]?\d{1,2})$'
    OR billing_today('epoch', coalesce(NEW."timeZone", 'UTC')) IS NULL
  THEN
    PERFORM billing_refuse('timeZone', 'Enter the name of a time zone, such as Europe/Berlin.');
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER check_zone BEFORE INSERT OR UPDATE OF "timeZone" ON "Membership" FOR EACH ROW
WHEN (NEW."timeZone" IS NOT NULL) EXECUTE FUNCTION billing_check_zone();
