-- A shared filter outlives its owner's account. A private one would be nobody's.
CREATE FUNCTION duebook.drop_private_filters() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM duebook.saved_filters WHERE owner_id = OLD.id AND NOT is_shared;
  RETURN OLD;
END $$;

CREATE TRIGGER drop_private_filters BEFORE DELETE ON duebook.staff
FOR EACH ROW EXECUTE FUNCTION duebook.drop_private_filters();
