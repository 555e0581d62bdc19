CREATE TABLE duebook.outbox (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  key text COLLATE "C" NOT NULL UNIQUE,
  kind text NOT NULL,
  recipient text NOT NULL,
  payload jsonb,
  -- A removed message keeps only its key, so that its cause can never queue it again.
  status text NOT NULL DEFAULT 'waiting'
    CHECK (status IN ('waiting', 'sent', 'failed', 'unneeded', 'discarded', 'removed')),
  message_id uuid NOT NULL DEFAULT gen_random_uuid(),
  queued_at timestamptz NOT NULL,
  -- For a waiting message the next attempt; for any other, when it got its status.
  status_at timestamptz NOT NULL,
  attempts integer NOT NULL DEFAULT 0,
  last_error text,
  -- What was sent, which may differ from what the kind would render today.
  subject text,
  body text,
  attachment_names text[]
);

CREATE INDEX outbox_by_status ON duebook.outbox (status, status_at, id) WHERE status <> 'removed';
CREATE INDEX outbox_waiting_by_kind ON duebook.outbox (kind) WHERE status = 'waiting';
