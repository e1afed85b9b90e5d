CREATE TABLE studies (
  id UUID PRIMARY KEY,
  serial SERIAL NOT NULL UNIQUE,
  name TEXT,
  status TEXT NOT NULL,
  plan TEXT NOT NULL,
  version TEXT NOT NULL,
  numerical_version INTEGER NOT NULL,
  idempotency_key TEXT UNIQUE,
  fingerprint TEXT,
  combinations_done INTEGER NOT NULL DEFAULT 0,
  sweeps_done INTEGER NOT NULL DEFAULT 0,
  sweeps_total INTEGER NOT NULL,
  error_code TEXT,
  error_message TEXT,
  created_at TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  advanced_at TIMESTAMPTZ(3),
  finished_at TIMESTAMPTZ(3)
);
CREATE INDEX ON studies (status);

CREATE TABLE combinations (
  study_id UUID NOT NULL REFERENCES studies (id) ON DELETE CASCADE ON UPDATE CASCADE,
  index INTEGER NOT NULL,
  is_done BOOLEAN NOT NULL DEFAULT false,
  results TEXT NOT NULL DEFAULT '[]',
  warnings TEXT NOT NULL DEFAULT '[]',
  failure TEXT,
  PRIMARY KEY (study_id, index)
);

ALTER TABLE sweeps
  ADD COLUMN study_id UUID REFERENCES studies (id) ON DELETE CASCADE ON UPDATE CASCADE,
  ADD COLUMN combination INTEGER,
  ADD COLUMN trial TEXT,
  ADD COLUMN batches_ahead INTEGER NOT NULL DEFAULT 0;
CREATE INDEX ON sweeps (study_id, combination);
