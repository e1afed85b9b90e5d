-- A row for each rate costs an index entry and a check of the foreign key, millions of times.
CREATE TABLE cell_rates (
  sweep_id UUID NOT NULL REFERENCES sweeps (id) ON DELETE CASCADE ON UPDATE CASCADE,
  cell INTEGER NOT NULL,
  detector TEXT NOT NULL,
  separation DOUBLE PRECISION NOT NULL,
  angle_deg DOUBLE PRECISION NOT NULL,
  cutoff INTEGER,
  flux_ratios DOUBLE PRECISION[],
  thresholds DOUBLE PRECISION[],
  tprs DOUBLE PRECISION[],
  fprs DOUBLE PRECISION[],
  PRIMARY KEY (sweep_id, cell)
);

INSERT INTO cell_rates
SELECT sweep_id, row_number() OVER (PARTITION BY sweep_id ORDER BY min(position)) - 1,
  detector, separation, angle_deg, cutoff,
  array_agg(flux_ratio ORDER BY position), array_agg(threshold ORDER BY position),
  array_agg(tpr ORDER BY position), array_agg(fpr ORDER BY position)
FROM rates JOIN (
  SELECT sweep_id, count(*) / (SELECT count(*) FROM limits WHERE sweep_id = rates.sweep_id) AS steps
  FROM rates GROUP BY sweep_id
) grids USING (sweep_id)
GROUP BY sweep_id, position / steps, detector, separation, angle_deg, cutoff;

ALTER TABLE rates RENAME TO rate_rows;

CREATE VIEW rates AS
SELECT sweep_id, (cell * cardinality(flux_ratios) + step - 1)::integer AS position,
  detector, separation, angle_deg, cutoff, flux_ratio, threshold, tpr, fpr
FROM cell_rates, unnest(flux_ratios, thresholds, tprs, fprs)
  WITH ORDINALITY AS rate (flux_ratio, threshold, tpr, fpr, step);

-- Whoever could read the table can read the view.
DO $$
DECLARE reader text;
BEGIN
  FOR reader IN
    SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_class, aclexplode(relacl)
    WHERE oid = 'rate_rows'::regclass AND privilege_type = 'SELECT'
  LOOP
    EXECUTE 'GRANT SELECT ON rates TO ' || reader;
  END LOOP;
END $$;

DROP TABLE rate_rows;
