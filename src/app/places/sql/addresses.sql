-- Writes these users' addresses out as text. Invoices copy "User"."address", so billing needs no
-- join and no knowledge of these tables.
CREATE FUNCTION write_out_addresses(users integer[]) RETURNS void LANGUAGE sql AS $$
  UPDATE "User" u SET "address" = (
    SELECT concat_ws(E'\n', a."street", concat_ws(' ', nullif(a."postalCode", ''), a."city"),
      nullif(r."name", a."city"), c."name")
    FROM "Address" a
    JOIN "Country" c ON c."code" = a."countryCode"
    LEFT JOIN "Region" r ON r."code" = a."regionCode"
    WHERE a."userId" = u.id)
  WHERE u.id = ANY (users)
$$;

-- That text follows the address, and the names of its country and region.
CREATE FUNCTION follow_address_changes() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_TABLE_NAME = 'Address' THEN
    PERFORM write_out_addresses(ARRAY[OLD."userId", NEW."userId"]);
  ELSE
    PERFORM write_out_addresses(array_agg("userId")) FROM "Address" WHERE NEW."code" IN ("countryCode", "regionCode");
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER follow_changes AFTER INSERT OR UPDATE OR DELETE ON "Address"
  FOR EACH ROW EXECUTE FUNCTION follow_address_changes();

CREATE TRIGGER follow_name AFTER UPDATE OF "name" ON "Country"
  FOR EACH ROW EXECUTE FUNCTION follow_address_changes();

CREATE TRIGGER follow_name AFTER UPDATE OF "name" ON "Region"
  FOR EACH ROW EXECUTE FUNCTION follow_address_changes();
