-- A completed task adds one to its profile's interaction. The row lock makes a double click count
-- once, and the flag makes a reopened task count once.
CREATE FUNCTION count_completed_task() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE "Profile" SET "interaction" = "interaction" + 1
  WHERE id = (SELECT "profileId" FROM "Project" WHERE id = NEW."projectId");
  NEW."wasCompleted" := true;
  RETURN NEW;
END $$;

CREATE TRIGGER count_completed_task BEFORE INSERT OR UPDATE OF "completedAt" ON "Task" FOR EACH ROW
  WHEN (NEW."completedAt" IS NOT NULL AND NOT NEW."wasCompleted")
  EXECUTE FUNCTION count_completed_task();

-- No task is part of itself. Two moves that are each harmless could close a loop together, so moves
-- take turns.
CREATE FUNCTION refuse_task_cycle() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'UPDATE' THEN PERFORM pg_advisory_xact_lock(hashtext('Task.parentId')); END IF;
  IF EXISTS (
    WITH RECURSIVE above(id) AS (
      SELECT NEW."parentId" UNION SELECT t."parentId" FROM "Task" t JOIN above USING (id)
    )
    SELECT FROM above WHERE id = NEW.id
  ) THEN
    RAISE EXCEPTION 'A task cannot be part of itself or of one of its own subtasks.' USING COLUMN = 'parent';
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER refuse_task_cycle AFTER INSERT OR UPDATE OF "parentId" ON "Task" FOR EACH ROW
  WHEN (NEW."parentId" IS NOT NULL) EXECUTE FUNCTION refuse_task_cycle();
