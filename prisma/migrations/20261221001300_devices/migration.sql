CREATE TABLE "Device" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(200) NOT NULL,
  "tokenHash" TEXT,
  "lastHeartbeatAt" TIMESTAMPTZ(3)
);

CREATE UNIQUE INDEX "Device_tokenHash_key" ON "Device" ("tokenHash");
CREATE INDEX "Device_lastHeartbeatAt_idx" ON "Device" ("lastHeartbeatAt");

CREATE TABLE "Licence" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(200) NOT NULL,
  "vendor" VARCHAR(200)
);

CREATE TABLE "_DeviceToLicence" (
  "A" INTEGER NOT NULL REFERENCES "Device" ON DELETE CASCADE ON UPDATE CASCADE,
  "B" INTEGER NOT NULL REFERENCES "Licence" ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT "_DeviceToLicence_AB_pkey" PRIMARY KEY ("A", "B")
);

CREATE INDEX "_DeviceToLicence_B_index" ON "_DeviceToLicence" ("B");
