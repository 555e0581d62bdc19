CREATE TABLE "Project" (
  "id" SERIAL PRIMARY KEY,
  "profileId" INTEGER NOT NULL REFERENCES "Profile" ON DELETE CASCADE ON UPDATE CASCADE,
  "name" VARCHAR(100) NOT NULL,
  "color" VARCHAR(7) NOT NULL DEFAULT '#fff',
  CONSTRAINT "Project_color_check" CHECK ("color" ~ '^#([0-9A-Fa-f]{3}){1,2}$')
);

CREATE UNIQUE INDEX "Project_profileId_name_key" ON "Project" ("profileId", "name");
COMMENT ON CONSTRAINT "Project_color_check" ON "Project" IS 'Enter # and three or six hex digits, such as #2a7 or #22aa77.';

CREATE TABLE "Tag" (
  "id" SERIAL PRIMARY KEY,
  "profileId" INTEGER NOT NULL REFERENCES "Profile" ON DELETE CASCADE ON UPDATE CASCADE,
  "name" VARCHAR(100) NOT NULL
);

CREATE UNIQUE INDEX "Tag_profileId_name_key" ON "Tag" ("profileId", "name");

CREATE TABLE "Task" (
  "id" SERIAL PRIMARY KEY,
  "projectId" INTEGER NOT NULL REFERENCES "Project" ON DELETE CASCADE ON UPDATE CASCADE,
  "name" VARCHAR(200) NOT NULL,
  "priority" INTEGER NOT NULL DEFAULT 0,
  "dueOn" DATE,
  "completedAt" TIMESTAMPTZ(3),
  "wasCompleted" BOOLEAN NOT NULL DEFAULT false,
  "parentId" INTEGER REFERENCES "Task" ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE INDEX "Task_projectId_idx" ON "Task" ("projectId");
CREATE INDEX "Task_parentId_idx" ON "Task" ("parentId");

CREATE TABLE "_TagToTask" (
  "A" INTEGER NOT NULL REFERENCES "Tag" ON DELETE CASCADE ON UPDATE CASCADE,
  "B" INTEGER NOT NULL REFERENCES "Task" ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT "_TagToTask_AB_pkey" PRIMARY KEY ("A", "B")
);

CREATE INDEX "_TagToTask_B_index" ON "_TagToTask" ("B");

-- The row lock makes a double click count once, and the flag makes a reopened task count once.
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

-- Two moves that are each harmless could close a loop together, so moves take turns.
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

-- The share locks make a link and a simultaneous move to another profile see each other.
CREATE FUNCTION refuse_foreign_tags() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  tasks integer[];
BEGIN
  IF TG_TABLE_NAME = '_TagToTask' THEN tasks := ARRAY[NEW."B"];
  ELSIF TG_TABLE_NAME = 'Task' THEN tasks := ARRAY[NEW.id];
  ELSIF TG_TABLE_NAME = 'Tag' THEN tasks := ARRAY(SELECT "B" FROM "_TagToTask" WHERE "A" = NEW.id);
  ELSE tasks := ARRAY(SELECT id FROM "Task" WHERE "projectId" = NEW.id);
  END IF;
  PERFORM FROM "Task" WHERE id = ANY (tasks) FOR SHARE;
  IF (
    SELECT bool_or(differs) FROM (
      SELECT tag."profileId" <> project."profileId" AS differs
      FROM "_TagToTask" link
      JOIN "Tag" tag ON tag.id = link."A"
      JOIN "Task" task ON task.id = link."B"
      JOIN "Project" project ON project.id = task."projectId"
      WHERE link."B" = ANY (tasks)
      FOR SHARE OF tag, project
    ) links
  ) THEN
    RAISE EXCEPTION 'A task can only have tags of its project''s own profile.' USING COLUMN = TG_ARGV[0];
  END IF;
  RETURN NULL;
END $$;

-- Deferred, so that one save can move a task and change its tags.
CREATE CONSTRAINT TRIGGER refuse_foreign_tags AFTER UPDATE OF "projectId" ON "Task"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION refuse_foreign_tags('tags');
CREATE CONSTRAINT TRIGGER refuse_foreign_tags AFTER INSERT OR UPDATE ON "_TagToTask"
  FOR EACH ROW EXECUTE FUNCTION refuse_foreign_tags('tags');
CREATE CONSTRAINT TRIGGER refuse_foreign_tags AFTER UPDATE OF "profileId" ON "Tag"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION refuse_foreign_tags('profile');
CREATE CONSTRAINT TRIGGER refuse_foreign_tags AFTER UPDATE OF "profileId" ON "Project"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION refuse_foreign_tags('profile');
