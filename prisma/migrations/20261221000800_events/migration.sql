CREATE TABLE "Event" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(200) NOT NULL,
  "heldOn" DATE NOT NULL,
  "isOpen" BOOLEAN NOT NULL DEFAULT true,
  "participantsChangedAt" TIMESTAMPTZ(3)
);

CREATE INDEX "Event_heldOn_idx" ON "Event" ("heldOn");

CREATE TABLE "Participant" (
  "id" SERIAL PRIMARY KEY,
  "eventId" INTEGER NOT NULL REFERENCES "Event" ON DELETE CASCADE ON UPDATE CASCADE,
  "userId" INTEGER NOT NULL REFERENCES "User" ON DELETE CASCADE ON UPDATE CASCADE,
  "place" INTEGER NOT NULL DEFAULT 0 CONSTRAINT "Participant_place_check" CHECK ("place" >= 0)
);

CREATE UNIQUE INDEX "Participant_eventId_userId_key" ON "Participant" ("eventId", "userId");
CREATE INDEX "Participant_userId_idx" ON "Participant" ("userId");
COMMENT ON INDEX "Participant_eventId_userId_key" IS 'This member already takes part in the event.';
COMMENT ON CONSTRAINT "Participant_place_check" ON "Participant" IS 'Enter a place from 1, or 0 for unplaced.';

CREATE TABLE "OpeningHours" (
  "id" SERIAL PRIMARY KEY,
  "openOn" DATE NOT NULL,
  "opens" TIME(0),
  "closes" TIME(0),
  "isOverride" BOOLEAN NOT NULL DEFAULT false,
  "reason" VARCHAR(200),
  CONSTRAINT "OpeningHours_times_check" CHECK (("opens" IS NULL) = ("closes" IS NULL))
);

CREATE UNIQUE INDEX "OpeningHours_openOn_isOverride_key" ON "OpeningHours" ("openOn", "isOverride");
COMMENT ON INDEX "OpeningHours_openOn_isOverride_key" IS 'A date can have one ordinary entry and one override, and already has this one.';
COMMENT ON CONSTRAINT "OpeningHours_times_check" ON "OpeningHours" IS 'Give both times, or neither for a day that is closed.';
