ALTER TABLE duebook.outbox
  -- The command and the codes of its refusal, until the server next accepts a message.
  ADD refusal text,
  -- It was kept waiting by a refusal, and the server has accepted other mail since.
  ADD is_suspect boolean NOT NULL DEFAULT false;

CREATE INDEX outbox_by_refusal ON duebook.outbox (refusal) WHERE refusal IS NOT NULL;

-- Has its row from a fault of the server until the next message that is accepted.
CREATE TABLE duebook.mail_pause (
  is_only boolean PRIMARY KEY DEFAULT true CHECK (is_only),
  settings_mark text NOT NULL,
  reason text NOT NULL,
  lets_urgent_pass boolean NOT NULL,
  -- How many pauses have followed one another.
  round integer NOT NULL,
  ends_at timestamptz NOT NULL
);
