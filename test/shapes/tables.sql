-- What `prisma migrate diff` writes for the schema beside this file, with the extension and the view.
CREATE EXTENSION citext;
CREATE SCHEMA IF NOT EXISTS "other place";

CREATE SCHEMA IF NOT EXISTS "public";

CREATE TYPE "other place"."mood_kind" AS ENUM ('HAPPY', 'so-so');

CREATE TABLE "other place"."Tenant" (
    "code" TEXT NOT NULL,
    "serial" INTEGER NOT NULL,

    CONSTRAINT "Tenant_pkey" PRIMARY KEY ("code")
);

CREATE TABLE "Detail" (
    "tenant_code" TEXT NOT NULL,
    "motto" TEXT,

    CONSTRAINT "Detail_pkey" PRIMARY KEY ("tenant_code")
);

CREATE TABLE "Team" (
    "tenantCode" TEXT NOT NULL,
    "slug" TEXT NOT NULL,
    "motto" TEXT,

    CONSTRAINT "Team_pkey" PRIMARY KEY ("tenantCode","slug")
);

CREATE TABLE "Seat" (
    "id" BIGSERIAL NOT NULL,
    "tenantCode" TEXT NOT NULL,
    "teamSlug" TEXT,

    CONSTRAINT "Seat_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Badge" (
    "label" TEXT NOT NULL,
    "tenantSerial" INTEGER
);

CREATE TABLE "Reading" (
    "takenAt" TIMESTAMPTZ(6) NOT NULL,
    "day" DATE NOT NULL,
    "mood" "other place"."mood_kind" NOT NULL,
    "digest" BYTEA NOT NULL,
    "amount" DECIMAL(65,30) NOT NULL,
    "remark" TEXT,

    CONSTRAINT "Reading_pkey" PRIMARY KEY ("takenAt","day","mood","digest","amount")
);

CREATE TABLE "User" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "passwordHash" TEXT NOT NULL,
    "apiToken" TEXT,
    "tokenCount" INTEGER,
    "managerId" UUID,

    CONSTRAINT "User_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Session" (
    "sessionToken" TEXT NOT NULL,
    "userId" UUID NOT NULL,
    "expires" TIMESTAMP(3),

    CONSTRAINT "Session_pkey" PRIMARY KEY ("sessionToken")
);

CREATE TABLE "Post" (
    "id" SERIAL NOT NULL,
    "title" TEXT NOT NULL,
    "authorId" UUID NOT NULL,
    "reviewerId" UUID,
    "area" circle,
    "legacy" TEXT,

    CONSTRAINT "Post_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "other place"."topic" (
    "name" TEXT NOT NULL,

    CONSTRAINT "topic_pkey" PRIMARY KEY ("name")
);

CREATE TABLE "Like" (
    "userId" UUID NOT NULL,
    "postId" INTEGER NOT NULL,
    "stars" INTEGER NOT NULL DEFAULT 3,

    CONSTRAINT "Like_pkey" PRIMARY KEY ("userId","postId")
);

CREATE TABLE "Archive" (
    "line" TEXT NOT NULL
);

CREATE TABLE "every thing" (
    "id" SERIAL NOT NULL,
    "text" TEXT,
    "short" VARCHAR(5),
    "uuid" UUID,
    "citext" CITEXT,
    "inet" INET,
    "int" INTEGER,
    "smallInt" SMALLINT,
    "bigInt" BIGINT,
    "float" DOUBLE PRECISION,
    "real" REAL,
    "decimal" DECIMAL(65,30),
    "price" DECIMAL(10,2),
    "money" MONEY,
    "boolean" BOOLEAN,
    "timestamp" TIMESTAMP(3),
    "an instant" TIMESTAMPTZ(6),
    "date" DATE,
    "time" TIME(6),
    "zonedTime" TIMETZ(6),
    "mood" "other place"."mood_kind",
    "json" JSONB,
    "plainJson" JSON,
    "bytes" BYTEA,
    "texts" TEXT[],
    "ints" INTEGER[],
    "bigInts" BIGINT[],
    "decimals" DECIMAL(65,30)[],
    "floats" DOUBLE PRECISION[],
    "booleans" BOOLEAN[],
    "instants" TIMESTAMPTZ(6)[],
    "dates" DATE[],
    "jsons" JSONB[],
    "moods" "other place"."mood_kind"[],
    "updatedAt" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "every thing_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Defaults" (
    "id" TEXT NOT NULL,
    "uuid" UUID NOT NULL,
    "generated" UUID NOT NULL DEFAULT gen_random_uuid(),
    "word" TEXT NOT NULL DEFAULT 'hello',
    "big" BIGINT NOT NULL DEFAULT 9007199254740993,
    "exact" DECIMAL(65,30) NOT NULL DEFAULT 0.12345678901234567891,
    "mood" "other place"."mood_kind" NOT NULL DEFAULT 'so-so',
    "json" JSONB NOT NULL DEFAULT '{"a": 1}',
    "list" INTEGER[] DEFAULT ARRAY[1, 2]::INTEGER[],
    "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Defaults_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "_Follows" (
    "A" UUID NOT NULL,
    "B" UUID NOT NULL,

    CONSTRAINT "_Follows_AB_pkey" PRIMARY KEY ("A","B")
);

CREATE TABLE "_PostTotopic" (
    "A" INTEGER NOT NULL,
    "B" TEXT NOT NULL,

    CONSTRAINT "_PostTotopic_AB_pkey" PRIMARY KEY ("A","B")
);

CREATE UNIQUE INDEX "Tenant_serial_key" ON "other place"."Tenant"("serial");

CREATE UNIQUE INDEX "Badge_label_key" ON "Badge"("label");

CREATE UNIQUE INDEX "User_apiToken_key" ON "User"("apiToken");

CREATE INDEX "_Follows_B_index" ON "_Follows"("B");

CREATE INDEX "_PostTotopic_B_index" ON "_PostTotopic"("B");

ALTER TABLE "Detail" ADD CONSTRAINT "Detail_tenant_code_fkey" FOREIGN KEY ("tenant_code") REFERENCES "other place"."Tenant"("code") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Team" ADD CONSTRAINT "Team_tenantCode_fkey" FOREIGN KEY ("tenantCode") REFERENCES "other place"."Tenant"("code") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Seat" ADD CONSTRAINT "Seat_tenantCode_fkey" FOREIGN KEY ("tenantCode") REFERENCES "other place"."Tenant"("code") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Seat" ADD CONSTRAINT "Seat_tenantCode_teamSlug_fkey" FOREIGN KEY ("tenantCode", "teamSlug") REFERENCES "Team"("tenantCode", "slug") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Badge" ADD CONSTRAINT "Badge_tenantSerial_fkey" FOREIGN KEY ("tenantSerial") REFERENCES "other place"."Tenant"("serial") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "User" ADD CONSTRAINT "User_managerId_fkey" FOREIGN KEY ("managerId") REFERENCES "User"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Session" ADD CONSTRAINT "Session_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Post" ADD CONSTRAINT "Post_authorId_fkey" FOREIGN KEY ("authorId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Post" ADD CONSTRAINT "Post_reviewerId_fkey" FOREIGN KEY ("reviewerId") REFERENCES "User"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Like" ADD CONSTRAINT "Like_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Like" ADD CONSTRAINT "Like_postId_fkey" FOREIGN KEY ("postId") REFERENCES "Post"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "_Follows" ADD CONSTRAINT "_Follows_A_fkey" FOREIGN KEY ("A") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "_Follows" ADD CONSTRAINT "_Follows_B_fkey" FOREIGN KEY ("B") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "_PostTotopic" ADD CONSTRAINT "_PostTotopic_A_fkey" FOREIGN KEY ("A") REFERENCES "Post"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "_PostTotopic" ADD CONSTRAINT "_PostTotopic_B_fkey" FOREIGN KEY ("B") REFERENCES "other place"."topic"("name") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE VIEW "PostCount" AS
  SELECT name, nullif((SELECT count(*) FROM "Post" WHERE "authorId" = u.id), 0)::integer AS posts FROM "User" u;
