ALTER TABLE "Task"
  ADD "durationMinutes" INTEGER,
  ADD "notBeforeOn" DATE,
  ADD CONSTRAINT "Task_durationMinutes_check" CHECK ("durationMinutes" >= 0);

COMMENT ON CONSTRAINT "Task_durationMinutes_check" ON "Task" IS 'A duration cannot be negative.';

CREATE TABLE "TaskPlan" (
  "id" SERIAL PRIMARY KEY,
  "taskId" INTEGER NOT NULL REFERENCES "Task" ON DELETE CASCADE ON UPDATE CASCADE,
  "plannedOn" DATE NOT NULL,
  "minutes" INTEGER NOT NULL,
  CONSTRAINT "TaskPlan_minutes_check" CHECK ("minutes" BETWEEN 1 AND 1440)
);

CREATE UNIQUE INDEX "TaskPlan_taskId_plannedOn_key" ON "TaskPlan" ("taskId", "plannedOn");
COMMENT ON INDEX "TaskPlan_taskId_plannedOn_key" IS 'This task already has a plan for this day.';
COMMENT ON CONSTRAINT "TaskPlan_minutes_check" ON "TaskPlan" IS 'Enter from 1 to 1,440 minutes.';

-- The share lock makes a new plan and a simultaneous move of the date see each other.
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

CREATE TYPE "ChoreDay" AS ENUM ('MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY');

CREATE TABLE "Chore" (
  "id" SERIAL PRIMARY KEY,
  "name" VARCHAR(200) NOT NULL,
  "weekdays" "ChoreDay"[],
  "times" TIME(0)[],
  CONSTRAINT "Chore_weekdays_check" CHECK (coalesce(cardinality("weekdays"), 0) > 0),
  CONSTRAINT "Chore_times_check" CHECK (coalesce(cardinality("times"), 0) > 0)
);

COMMENT ON CONSTRAINT "Chore_weekdays_check" ON "Chore" IS 'Choose at least one weekday.';
COMMENT ON CONSTRAINT "Chore_times_check" ON "Chore" IS 'Enter at least one time.';

CREATE TABLE "ChoreCompletion" (
  "id" SERIAL PRIMARY KEY,
  "choreId" INTEGER NOT NULL REFERENCES "Chore" ON DELETE CASCADE ON UPDATE CASCADE,
  "doneAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE INDEX "ChoreCompletion_choreId_doneAt_idx" ON "ChoreCompletion" ("choreId", "doneAt");
