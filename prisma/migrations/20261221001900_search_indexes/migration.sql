CREATE INDEX "User_username_idx" ON "User" ("username");

-- Every search reads an index's whole list of pending entries, so the list is kept short.
CREATE INDEX "User_search" ON "User"
  USING gin ("username" gin_trgm_ops, "fullName" gin_trgm_ops, "email" gin_trgm_ops)
  WITH (gin_pending_list_limit = 512);
CREATE INDEX "Address_search" ON "Address"
  USING gin ("street" gin_trgm_ops, "postalCode" gin_trgm_ops, "city" gin_trgm_ops)
  WITH (gin_pending_list_limit = 512);
CREATE INDEX "StatusUpdate_search" ON "StatusUpdate" USING gin ("text" gin_trgm_ops)
  WITH (gin_pending_list_limit = 512);

CREATE INDEX "SignIn_failures" ON "SignIn" ("userId", "attemptedAt", "id") WHERE NOT "succeeded";
