CREATE TABLE "Country" (
  "code" VARCHAR(2) PRIMARY KEY,
  "name" VARCHAR(100) NOT NULL,
  CONSTRAINT "Country_code_check" CHECK ("code" ~ '^[A-Z]{2}$')
);

CREATE UNIQUE INDEX "Country_name_any_case" ON "Country" (lower("name"));
COMMENT ON CONSTRAINT "Country_code_check" ON "Country" IS 'Enter two letters, such as DE.';

CREATE TABLE "Region" (
  "code" VARCHAR(6) PRIMARY KEY,
  "name" VARCHAR(100) NOT NULL,
  "countryCode" VARCHAR(2) NOT NULL REFERENCES "Country" ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT "Region_code_check" CHECK ("code" ~ '^[A-Z]{2}-[A-Z0-9]{1,3}$' AND left("code", 2) = "countryCode")
);

CREATE INDEX "Region_countryCode_idx" ON "Region" ("countryCode");
COMMENT ON CONSTRAINT "Region_code_check" ON "Region" IS 'The code must be the country''s, a hyphen and up to three letters or digits, such as DE-BY.';

CREATE TABLE "Address" (
  "id" SERIAL PRIMARY KEY,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "street" VARCHAR(170) NOT NULL,
  "postalCode" VARCHAR(20),
  "city" VARCHAR(100) NOT NULL,
  "countryCode" VARCHAR(2) NOT NULL REFERENCES "Country" ON DELETE RESTRICT ON UPDATE CASCADE,
  "regionCode" VARCHAR(6) REFERENCES "Region" ON DELETE RESTRICT ON UPDATE CASCADE,
  CONSTRAINT "Address_region_check" CHECK (left("regionCode", 2) = "countryCode")
);

CREATE UNIQUE INDEX "Address_userId_key" ON "Address" ("userId");
CREATE INDEX "Address_countryCode_idx" ON "Address" ("countryCode");
CREATE INDEX "Address_regionCode_idx" ON "Address" ("regionCode");
COMMENT ON INDEX "Address_userId_key" IS 'This member already has an address.';
COMMENT ON CONSTRAINT "Address_region_check" ON "Address" IS 'This region is not in the chosen country.';

-- Invoices copy "User"."address", so billing needs no join and no knowledge of these tables.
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
