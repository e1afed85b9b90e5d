CREATE TABLE observations (
  id UUID PRIMARY KEY,
  serial SERIAL NOT NULL UNIQUE,
  name TEXT,
  status TEXT NOT NULL,
  plan TEXT NOT NULL,
  idempotency_key TEXT UNIQUE,
  fingerprint TEXT,
  blob_keys TEXT[],
  starts INTEGER NOT NULL DEFAULT 0,
  findings TEXT,
  best TEXT,
  maps_key TEXT,
  provenance TEXT,
  error TEXT,
  created_at TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  finished_at TIMESTAMPTZ(3)
);

CREATE INDEX observations_status_idx ON observations (status);
