-- Of a member's balances, one stands for them in the list of users. It is marked, so that a filter
-- on it need not compare every balance with the member's others.

ALTER TABLE "MemberBalance" ADD COLUMN "isLeading" BOOLEAN NOT NULL DEFAULT true;

-- A debt comes before credit, and credit before a settled currency.
CREATE FUNCTION billing_mark_leading(members int[]) RETURNS void LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
BEGIN
  UPDATE "MemberBalance" b SET "isLeading" = ranked.leads
  FROM (
    SELECT id, "isLeading" AS led,
      row_number() OVER (PARTITION BY "userId" ORDER BY amount <= 0, amount = 0, currency) = 1 AS leads
    FROM "MemberBalance" WHERE "userId" = ANY (members)
  ) ranked
  WHERE b.id = ranked.id AND ranked.led <> ranked.leads;
END $$;

ALTER TABLE "MemberBalance" DISABLE TRIGGER keep;
SELECT billing_mark_leading(ARRAY(SELECT "userId" FROM "MemberBalance" GROUP BY 1 HAVING count(*) > 1));
ALTER TABLE "MemberBalance" ENABLE TRIGGER keep;

-- Its own update fires it again, and finds nothing left to change.
CREATE FUNCTION billing_rank_balances() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  members int[] := (SELECT array_agg("userId") FROM written);
BEGIN
  IF members IS NOT NULL THEN PERFORM billing_mark_leading(members); END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER rank AFTER INSERT ON "MemberBalance" REFERENCING NEW TABLE AS written
EXECUTE FUNCTION billing_rank_balances();
CREATE TRIGGER rank_changes AFTER UPDATE ON "MemberBalance" REFERENCING NEW TABLE AS written
EXECUTE FUNCTION billing_rank_balances();
