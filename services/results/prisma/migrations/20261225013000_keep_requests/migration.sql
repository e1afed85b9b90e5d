ALTER TABLE sweeps ADD COLUMN request TEXT;
ALTER TABLE studies ADD COLUMN request TEXT;
ALTER TABLE observations
  ADD COLUMN request TEXT,
  ADD COLUMN core_seconds DOUBLE PRECISION,
  ADD COLUMN fraction_done DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD COLUMN started_at TIMESTAMPTZ(3),
  ADD COLUMN progressed_at TIMESTAMPTZ(3);

-- Up to version 0.2, the label of a blob of frames was its shape.
ALTER TABLE blobs ADD COLUMN summary TEXT;
UPDATE blobs SET summary = '{"shape":[' || regexp_replace(label, '[^0-9]+', ',', 'g') || ']}'
WHERE kind = 'frames';
