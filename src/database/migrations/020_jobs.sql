CREATE TABLE duebook.job_runs (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  job text NOT NULL,
  label text NOT NULL,
  status text NOT NULL DEFAULT 'waiting'
    CHECK (status IN ('waiting', 'running', 'succeeded', 'failed', 'interrupted', 'cancelled')),
  started_by text NOT NULL,
  started_at timestamptz NOT NULL,
  -- Set when the run covers less than all that is due: one model, or an earlier instant.
  scope text,
  as_of timestamptz,
  -- Set by the scheduler: the slot that the run is for, or the interrupted run that it replaces.
  slot timestamptz,
  resumes bigint,
  cancel_requested boolean NOT NULL DEFAULT false,
  duration_ms double precision,
  summary text,
  counts json NOT NULL DEFAULT '{}',
  progress json,
  errors json NOT NULL DEFAULT '[]',
  error_count integer NOT NULL DEFAULT 0,
  -- How many idle runs this row stands for, and when the first of them began.
  repeats integer NOT NULL DEFAULT 1,
  repeats_since timestamptz
);

CREATE UNIQUE INDEX job_runs_once_a_slot ON duebook.job_runs (job, slot) WHERE slot IS NOT NULL;
CREATE UNIQUE INDEX job_runs_resumed_once ON duebook.job_runs (resumes) WHERE resumes IS NOT NULL;
CREATE UNIQUE INDEX job_runs_one_at_a_time ON duebook.job_runs (job) WHERE status = 'running';
CREATE INDEX job_runs_unfinished ON duebook.job_runs (id) WHERE status IN ('waiting', 'running');
CREATE INDEX job_runs_history ON duebook.job_runs (job, id);
CREATE INDEX job_runs_age ON duebook.job_runs (started_at);

CREATE TABLE duebook.paused_jobs (job text PRIMARY KEY);
