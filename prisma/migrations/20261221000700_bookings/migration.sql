CREATE EXTENSION IF NOT EXISTS btree_gist;

CREATE TYPE "AssetKind" AS ENUM ('ROOM', 'VEHICLE', 'EQUIPMENT');
CREATE TYPE "Weekday" AS ENUM ('MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY');

CREATE TABLE "Asset" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(200) NOT NULL,
  "kind" "AssetKind" NOT NULL DEFAULT 'ROOM'
);

CREATE TABLE "Booking" (
  "id" SERIAL PRIMARY KEY,
  "assetId" INTEGER NOT NULL REFERENCES "Asset" ON DELETE RESTRICT ON UPDATE CASCADE,
  "startsAt" TIMESTAMPTZ(3) NOT NULL,
  "endsAt" TIMESTAMPTZ(3) NOT NULL,
  "purpose" VARCHAR(200),
  "userId" INTEGER REFERENCES "User" ON DELETE SET NULL ON UPDATE CASCADE,
  CONSTRAINT "Booking_span_check" CHECK ("startsAt" < "endsAt"),
  CONSTRAINT "Booking_no_overlap" EXCLUDE USING gist ("assetId" WITH =, tstzrange("startsAt", "endsAt") WITH &&)
);

CREATE INDEX "Booking_assetId_startsAt_idx" ON "Booking" ("assetId", "startsAt");
CREATE INDEX "Booking_userId_idx" ON "Booking" ("userId");
COMMENT ON CONSTRAINT "Booking_span_check" ON "Booking" IS 'The end must come after the start.';

CREATE TABLE "WeeklySlot" (
  "id" SERIAL PRIMARY KEY,
  "assetId" INTEGER NOT NULL REFERENCES "Asset" ON DELETE CASCADE ON UPDATE CASCADE,
  "name" VARCHAR(200),
  "weekday" "Weekday" NOT NULL,
  "from" TIME(0) NOT NULL,
  "to" TIME(0) NOT NULL,
  CONSTRAINT "WeeklySlot_span_check" CHECK ("from" <> "to")
);

CREATE INDEX "WeeklySlot_assetId_idx" ON "WeeklySlot" ("assetId");
COMMENT ON CONSTRAINT "WeeklySlot_span_check" ON "WeeklySlot" IS 'The end must differ from the start.';

-- As "duebook rules sql" prints it: seconds of the week, and what runs past its end into the next.
ALTER TABLE "WeeklySlot" ADD CONSTRAINT "WeeklySlot_no_overlap" EXCLUDE USING gist (
  "assetId" WITH =,
  nummultirange(
    numrange(
      CASE "weekday" WHEN 'MONDAY' THEN 0 WHEN 'TUESDAY' THEN 1 WHEN 'WEDNESDAY' THEN 2 WHEN 'THURSDAY' THEN 3 WHEN 'FRIDAY' THEN 4 WHEN 'SATURDAY' THEN 5 WHEN 'SUNDAY' THEN 6 END * 86400
        + extract(epoch FROM "from"),
      least(CASE "weekday" WHEN 'MONDAY' THEN 0 WHEN 'TUESDAY' THEN 1 WHEN 'WEDNESDAY' THEN 2 WHEN 'THURSDAY' THEN 3 WHEN 'FRIDAY' THEN 4 WHEN 'SATURDAY' THEN 5 WHEN 'SUNDAY' THEN 6 END * 86400
        + extract(epoch FROM "to") + CASE WHEN "to" < "from" THEN 86400 ELSE 0 END, 604800)),
    numrange(
      0,
      greatest(CASE "weekday" WHEN 'MONDAY' THEN 0 WHEN 'TUESDAY' THEN 1 WHEN 'WEDNESDAY' THEN 2 WHEN 'THURSDAY' THEN 3 WHEN 'FRIDAY' THEN 4 WHEN 'SATURDAY' THEN 5 WHEN 'SUNDAY' THEN 6 END * 86400
        + extract(epoch FROM "to") + CASE WHEN "to" < "from" THEN 86400 ELSE 0 END - 604800, 0))
  ) WITH &&
);
