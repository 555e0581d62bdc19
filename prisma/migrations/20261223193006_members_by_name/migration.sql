-- Lists and pickers sort members by name.
CREATE INDEX "User_name" ON "User" ((coalesce(nullif("fullName", '') || ' · ', '') || "username"));

COMMENT ON INDEX "User_username_any_case" IS 'Another member already has this username, in upper or lower case.';
COMMENT ON INDEX "Profile_userId_key" IS 'This member already has a profile.';
COMMENT ON INDEX "ReadingStats_userId_key" IS 'This member already has reading stats.';
