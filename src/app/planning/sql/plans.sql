-- No work is planned before its task's earliest day. The share lock makes a new plan and a
-- simultaneous move of the date see each other.
CREATE FUNCTION refuse_early_plan() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  earliest date;
BEGIN
  SELECT "notBeforeOn" INTO earliest FROM "Task" WHERE id = NEW."taskId" FOR SHARE;
  IF NEW."plannedOn" < earliest THEN
    RAISE EXCEPTION 'This task cannot be planned before %.', to_char(earliest, 'FMDD Mon YYYY')
      USING COLUMN = 'plannedOn';
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER refuse_early_plan AFTER INSERT OR UPDATE OF "taskId", "plannedOn" ON "TaskPlan"
  FOR EACH ROW EXECUTE FUNCTION refuse_early_plan();

-- A task's earliest day cannot move past work that is planned.
CREATE FUNCTION refuse_date_after_plan() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  planned date;
BEGIN
  SELECT min("plannedOn") INTO planned FROM "TaskPlan" p JOIN "Task" t ON t.id = p."taskId"
  WHERE t.id = NEW.id AND p."plannedOn" < t."notBeforeOn";
  IF planned IS NOT NULL THEN
    RAISE EXCEPTION 'Work is already planned for %. Move or remove that day too.', to_char(planned, 'FMDD Mon YYYY')
      USING COLUMN = 'notBeforeOn';
  END IF;
  RETURN NULL;
END $$;

-- Deferred, so that one save can postpone a task and move its plans.
CREATE CONSTRAINT TRIGGER refuse_date_after_plan AFTER UPDATE OF "notBeforeOn" ON "Task"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION refuse_date_after_plan();
