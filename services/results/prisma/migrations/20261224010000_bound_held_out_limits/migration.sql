ALTER TABLE sweeps ADD COLUMN limit_warnings TEXT NOT NULL DEFAULT '[]';

ALTER TABLE limits ADD COLUMN held_out_low DOUBLE PRECISION, ADD COLUMN held_out_high DOUBLE PRECISION;

-- The held-out limit's interval follows from columns that every stored sweep has.
UPDATE limits SET
  held_out_low = low * least(1, held_out_flux_ratio / flux_ratio),
  held_out_high = high * greatest(1, held_out_flux_ratio / flux_ratio)
WHERE held_out_flux_ratio > 0 AND flux_ratio > 0;
