-- The result of an import from the browser, which any process may be asked for.
CREATE TABLE duebook.imports (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  staff_id integer NOT NULL REFERENCES duebook.staff ON DELETE CASCADE,
  model text NOT NULL,
  started_at timestamptz NOT NULL,
  run_id bigint REFERENCES duebook.job_runs ON DELETE CASCADE,
  report json,
  rejected_name text,
  rejected_type text,
  rejected bytea
);
