-- The order in which these lists open.
DROP INDEX "SignIn_attemptedAt_idx";
CREATE INDEX "SignIn_attemptedAt_id_idx" ON "SignIn" ("attemptedAt", "id");
CREATE INDEX "StatusUpdate_postedAt_id_idx" ON "StatusUpdate" ("postedAt", "id");

-- Sorts users by their latest status without reading every update.
CREATE INDEX "StatusUpdate_text_userId_idx" ON "StatusUpdate" ("text", "userId");
