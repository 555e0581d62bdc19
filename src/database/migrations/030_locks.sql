CREATE TABLE duebook.locks (
  model text NOT NULL,
  key text[] NOT NULL,
  staff_id integer NOT NULL REFERENCES duebook.staff ON DELETE CASCADE,
  expires_at timestamptz NOT NULL,
  PRIMARY KEY (model, key)
);
