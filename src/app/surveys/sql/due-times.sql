-- An enrolment is due one interval after its last submitted run, or at once if it has none. Writers
-- of one survey take turns, so that the last of them sees what the others wrote. An open run sorts
-- first, and leaves "dueAt" empty.
CREATE FUNCTION set_survey_due_times(surveys integer[], users integer[]) RETURNS void
  LANGUAGE plpgsql SET plan_cache_mode = force_custom_plan AS $$
BEGIN
  IF surveys IS NULL THEN RETURN; END IF;
  PERFORM FROM "Survey" WHERE id = ANY (surveys) ORDER BY id FOR NO KEY UPDATE;
  UPDATE "SurveyEnrolment" e SET "dueAt" = due.at
  FROM (
    SELECT s.id, "userId",
      CASE WHEN run.found THEN run."submittedAt" + s."intervalDays" * interval '24 hours' ELSE 'epoch' END AS at
    FROM unnest(surveys, users) AS given("surveyId", "userId")
    JOIN "Survey" s ON s.id = given."surveyId"
    LEFT JOIN LATERAL (
      SELECT true AS found, "submittedAt" FROM "SurveyRun" r
      WHERE r."surveyId" = given."surveyId" AND r."userId" = given."userId"
      ORDER BY "submittedAt" DESC LIMIT 1
    ) run ON true
  ) due
  WHERE e."surveyId" = due.id AND e."userId" = due."userId" AND e."dueAt" IS DISTINCT FROM due.at;
END $$;

-- "dueAt" follows every change of an interval, an enrolment or a run.
CREATE FUNCTION follow_survey_changes() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    UPDATE "SurveyEnrolment" SET "dueAt" = DEFAULT;
  ELSIF TG_TABLE_NAME = 'Survey' THEN
    PERFORM set_survey_due_times(array_agg("surveyId"), array_agg("userId"))
    FROM "SurveyEnrolment" WHERE "surveyId" = NEW.id;
  ELSIF TG_LEVEL = 'ROW' THEN
    PERFORM set_survey_due_times(ARRAY[NEW."surveyId"], ARRAY[NEW."userId"]);
  ELSIF TG_OP = 'UPDATE' THEN
    PERFORM set_survey_due_times(array_agg("surveyId"), array_agg("userId"))
    FROM (SELECT "surveyId", "userId" FROM changed UNION SELECT "surveyId", "userId" FROM former) pairs;
  ELSE
    PERFORM set_survey_due_times(array_agg("surveyId"), array_agg("userId")) FROM changed;
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER follow_interval AFTER UPDATE OF "intervalDays" ON "Survey"
  FOR EACH ROW EXECUTE FUNCTION follow_survey_changes();

CREATE TRIGGER follow_inserts AFTER INSERT ON "SurveyEnrolment"
  REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION follow_survey_changes();

CREATE TRIGGER follow_moves AFTER UPDATE OF "surveyId", "userId" ON "SurveyEnrolment"
  FOR EACH ROW EXECUTE FUNCTION follow_survey_changes();

CREATE TRIGGER follow_inserts AFTER INSERT ON "SurveyRun"
  REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION follow_survey_changes();

CREATE TRIGGER follow_updates AFTER UPDATE ON "SurveyRun"
  REFERENCING NEW TABLE AS changed OLD TABLE AS former FOR EACH STATEMENT EXECUTE FUNCTION follow_survey_changes();

CREATE TRIGGER follow_deletes AFTER DELETE ON "SurveyRun"
  REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION follow_survey_changes();

CREATE TRIGGER follow_truncation AFTER TRUNCATE ON "SurveyRun"
  FOR EACH STATEMENT EXECUTE FUNCTION follow_survey_changes();
