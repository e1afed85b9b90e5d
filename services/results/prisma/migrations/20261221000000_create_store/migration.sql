CREATE TABLE sweeps (
  id UUID PRIMARY KEY,
  serial SERIAL NOT NULL UNIQUE,
  name TEXT,
  instrument TEXT NOT NULL,
  status TEXT NOT NULL,
  plan TEXT NOT NULL,
  preparation TEXT,
  version TEXT NOT NULL,
  numerical_version INTEGER NOT NULL,
  idempotency_key TEXT UNIQUE,
  fingerprint TEXT,
  blob_keys TEXT[],
  artifacts_built TEXT[],
  artifacts_reused TEXT[],
  blas TEXT[],
  batches_total INTEGER NOT NULL,
  batches_done INTEGER NOT NULL DEFAULT 0,
  datasets_total INTEGER NOT NULL,
  datasets_done INTEGER NOT NULL DEFAULT 0,
  datasets_in_limits INTEGER NOT NULL DEFAULT 0,
  error_code TEXT,
  error_message TEXT,
  created_at TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  prepare_started_at TIMESTAMPTZ(3),
  prepared_at TIMESTAMPTZ(3),
  simulate_started_at TIMESTAMPTZ(3),
  last_batch_at TIMESTAMPTZ(3),
  finished_at TIMESTAMPTZ(3)
);
CREATE INDEX ON sweeps (status);

CREATE TABLE job_starts (
  sweep_id UUID NOT NULL REFERENCES sweeps (id) ON DELETE CASCADE ON UPDATE CASCADE,
  job TEXT NOT NULL,
  starts INTEGER NOT NULL,
  PRIMARY KEY (sweep_id, job)
);

CREATE TABLE batches (
  sweep_id UUID NOT NULL REFERENCES sweeps (id) ON DELETE CASCADE ON UPDATE CASCADE,
  index INTEGER NOT NULL,
  datasets INTEGER NOT NULL,
  PRIMARY KEY (sweep_id, index)
);

CREATE TABLE term_chunks (
  sweep_id UUID NOT NULL REFERENCES sweeps (id) ON DELETE CASCADE ON UPDATE CASCADE,
  first_cell INTEGER NOT NULL,
  batch INTEGER NOT NULL,
  dataset_offset INTEGER NOT NULL,
  datasets INTEGER NOT NULL,
  data BYTEA NOT NULL,
  PRIMARY KEY (sweep_id, first_cell, batch, dataset_offset)
);

CREATE TABLE limits (
  sweep_id UUID NOT NULL REFERENCES sweeps (id) ON DELETE CASCADE ON UPDATE CASCADE,
  cell INTEGER NOT NULL,
  detector TEXT NOT NULL,
  separation DOUBLE PRECISION NOT NULL,
  angle_deg DOUBLE PRECISION NOT NULL,
  cutoff INTEGER,
  flux_ratio DOUBLE PRECISION,
  low DOUBLE PRECISION,
  high DOUBLE PRECISION,
  past_rank BOOLEAN NOT NULL,
  reason TEXT,
  is_best BOOLEAN NOT NULL,
  held_out_flux_ratio DOUBLE PRECISION,
  PRIMARY KEY (sweep_id, cell)
);

CREATE TABLE rates (
  sweep_id UUID NOT NULL REFERENCES sweeps (id) ON DELETE CASCADE ON UPDATE CASCADE,
  position INTEGER NOT NULL,
  detector TEXT NOT NULL,
  separation DOUBLE PRECISION NOT NULL,
  angle_deg DOUBLE PRECISION NOT NULL,
  cutoff INTEGER,
  flux_ratio DOUBLE PRECISION NOT NULL,
  threshold DOUBLE PRECISION NOT NULL,
  tpr DOUBLE PRECISION NOT NULL,
  fpr DOUBLE PRECISION NOT NULL,
  PRIMARY KEY (sweep_id, position)
);

CREATE TABLE blobs (
  id UUID PRIMARY KEY,
  key TEXT UNIQUE,
  kind TEXT NOT NULL,
  label TEXT NOT NULL,
  size BIGINT NOT NULL,
  sha256 TEXT NOT NULL,
  sweep_id UUID REFERENCES sweeps (id) ON DELETE CASCADE ON UPDATE CASCADE,
  used_at TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX ON blobs (sweep_id);

CREATE TABLE blob_chunks (
  blob_id UUID NOT NULL REFERENCES blobs (id) ON DELETE CASCADE ON UPDATE CASCADE,
  index INTEGER NOT NULL,
  data BYTEA NOT NULL,
  PRIMARY KEY (blob_id, index)
);

-- Floating-point numbers hardly compress, and trying costs more than writing them.
ALTER TABLE term_chunks ALTER COLUMN data SET STORAGE EXTERNAL;
ALTER TABLE blob_chunks ALTER COLUMN data SET STORAGE EXTERNAL;

CREATE TABLE blob_claims (
  key TEXT PRIMARY KEY,
  owner TEXT NOT NULL,
  expires_at TIMESTAMPTZ(3) NOT NULL,
  problem TEXT
);

CREATE TABLE versions (
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  digest TEXT NOT NULL REFERENCES blobs (key) ON DELETE RESTRICT ON UPDATE CASCADE,
  serial SERIAL NOT NULL,
  summary TEXT NOT NULL,
  created_at TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY (kind, name, digest)
);

CREATE TABLE schedules (
  name TEXT PRIMARY KEY,
  definition TEXT NOT NULL,
  next_run_at TIMESTAMPTZ(3),
  baseline_sweep_id UUID REFERENCES sweeps (id) ON DELETE RESTRICT ON UPDATE CASCADE
);

CREATE TABLE runs (
  id SERIAL PRIMARY KEY,
  schedule_name TEXT NOT NULL REFERENCES schedules (name) ON DELETE CASCADE ON UPDATE CASCADE,
  sweep_id UUID UNIQUE,
  trigger TEXT NOT NULL,
  verdict TEXT NOT NULL,
  baseline_sweep_id UUID,
  test TEXT,
  moved TEXT NOT NULL DEFAULT '[]',
  differences TEXT NOT NULL DEFAULT '[]',
  best TEXT NOT NULL DEFAULT '[]',
  error TEXT,
  created_at TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  judged_at TIMESTAMPTZ(3),
  notify_at TIMESTAMPTZ(3)
);
CREATE INDEX ON runs (schedule_name, id);
