-- One entry for each save, delete, action, undo, bulk action, import and run of a job.
CREATE TABLE duebook.history (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  at timestamptz NOT NULL,
  -- Text and no foreign key, so that it outlives the account.
  actor text NOT NULL,
  kind text NOT NULL CHECK (
    kind IN ('add', 'edit', 'delete', 'restore', 'action', 'undo', 'bulk', 'import', 'job')),
  model text,
  record_id text,
  title text,
  summary text,
  -- Why it cannot be undone. Empty where it can.
  obstacle text,
  undoes bigint UNIQUE REFERENCES duebook.history ON DELETE SET NULL
);

CREATE INDEX history_by_model ON duebook.history (model, id);

CREATE TABLE duebook.history_changes (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  entry_id bigint NOT NULL REFERENCES duebook.history ON DELETE CASCADE,
  kind text NOT NULL CHECK (kind IN ('add', 'edit', 'delete', 'restore')),
  model text NOT NULL,
  record_id text NOT NULL,
  title text NOT NULL,
  fields jsonb NOT NULL,
  along jsonb NOT NULL,
  -- The records on whose pages it shows: its own, and those that edit it in place.
  pages text[] NOT NULL
);

CREATE INDEX history_changes_by_entry ON duebook.history_changes (entry_id, id);
CREATE INDEX history_changes_by_page ON duebook.history_changes USING gin (pages);

-- What an undo needs, in full. It is never sent to a browser, and is removed once it is old.
CREATE TABLE duebook.undo_steps (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  entry_id bigint NOT NULL REFERENCES duebook.history ON DELETE CASCADE,
  expires_at timestamptz NOT NULL,
  steps json NOT NULL
);

CREATE INDEX undo_steps_by_entry ON duebook.undo_steps (entry_id);
CREATE INDEX undo_steps_by_age ON duebook.undo_steps (expires_at);
