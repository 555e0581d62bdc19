-- "BilledName" lets a search pass over the members in place of all their invoices.

-- An invoice's name, and its number as far as the first of its last digits.
CREATE FUNCTION billing_searched(name text, number text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT name || ' ' || left(number, length(rtrim(number, '0123456789')) + 1)
$$;

-- A member's invoices nearly always have the same.
CREATE FUNCTION billing_note_names() RETURNS trigger LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    DELETE FROM "BilledName";
    RETURN NULL;
  END IF;
  INSERT INTO "BilledName" ("userId", text)
  SELECT DISTINCT "userId", billing_searched("memberName", number) FROM issued i
  WHERE NOT EXISTS (
    SELECT FROM "BilledName" WHERE "userId" = i."userId" AND text = billing_searched(i."memberName", i.number) OFFSET 0);
  RETURN NULL;
END $$;

CREATE TRIGGER note_names AFTER INSERT ON "Invoice" REFERENCING NEW TABLE AS issued
EXECUTE FUNCTION billing_note_names();

CREATE TRIGGER clear_names AFTER TRUNCATE ON "Invoice" EXECUTE FUNCTION billing_note_names();

-- An erasure blots a name out here too. The invoices keep it, so a search must then look at them.
CREATE FUNCTION billing_forget_name() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.text := NULL;
  RETURN NEW;
END $$;

CREATE TRIGGER forget BEFORE UPDATE OF text ON "BilledName" FOR EACH ROW EXECUTE FUNCTION billing_forget_name();
