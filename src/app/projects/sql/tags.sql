-- A task has only tags of its project's profile. The share locks make a link and a simultaneous
-- move to another profile see each other.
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
