import { z } from "zod";

/** Every warning, by what it comes with. Codes are stable; docs/warnings.md is generated from this. */
export const WARNINGS = {
  Instruments: {
    "psf-peak": "The brightest PSF peaks outside 0.3 to 2, as PSFs that sum to 1 do.",
    "not-piston": "The first mode is neither 0 nor within 10% of piston's ±i·2π/λ × `field`.",
    "bright-field": "The mean contrast is over 1. Only version 0.1 stored such instruments.",
  },
  "Drift series": {
    "ignored-corrections": "The table has a wavefront sensor's corrections, which were not added.",
  },
  "Any submission": {
    "not-enqueued": "The queue is unavailable. The submission is stored, and starts later.",
    "no-blas": "The API's machine has no BLAS. The estimate allows for the slower arithmetic.",
  },
  Sweeps: {
    "long-sweep": "The estimate is over a core-hour.",
    "no-clock": "An exposure has no visit, so its limits depend on `framesPerDataset`.",
    "wrong-regime": "A linear response is used where errors are mostly quadratic, or the reverse.",
    "past-rank": "Some cutoffs lie past the response's rank, where the basis is a convention.",
    "rounding-limited": "A projection or KLIP leaves only rounding, so limits are not physical.",
    "floor-limited": "A hundredth of `floor` or `priorFrames` would lower a limit over 4 times.",
    "large-wavefront-error": "The error passes a radian RMS, where the field is not linear in it.",
    "best-cutoff-is-largest": "A larger cutoff than those listed may give a lower limit.",
    "few-misses": "`(1 − tpr)·datasets` is under 3, so the limits are too low.",
    "close-rates": "`(tpr − fpr)·datasets` is under 3, so the two rates cannot be told apart.",
    "few-distinct-runs": "A drift series has fewer independent runs than the sweep has datasets.",
    "few-injections": "A companion of few photons had too few injections: limits may be 20% off.",
    "precision-not-reached": "The datasets ran out before the limits reached `precision`.",
    "rough-psf": "A PSF was moved far, near the mask, or with under 2 pixels to λ/D.",
    "other-wavelength": "The telescope's `wavelengthNm` is far from the instrument's wavelength.",
    "short-frames": "A frame is shorter than one read, so the camera's noise is too low.",
    "noise-floor-clipped": "A noise floor's `ppFact` is over 1, and its FITS file has 1 there.",
    "outdated-limits": "Version 0.1 ran the sweep with photons or a series. Run it again.",
  },
  Studies: {
    "long-study": "The estimate is over a core-hour.",
    "ignored-columns": "A file of targets has columns that the study does not use.",
    "not-held-out": "There are too few datasets to hold any out, so the best limit stands in.",
  },
  "Scoring against a sweep": {
    "filled-values": "NaN or flagged values took the median of their pixel's other frames.",
    "leading-references": "The cube's first frames were taken as the reference frames.",
    "coarse-p-values": "The sweep has too few independent datasets to give a p-value below 0.01.",
    "negative-companion": "The strongest signal is negative, as when stars or rolls are swapped.",
  },
  Observations: {
    "gaussian-residuals": "Always given: p-values and limits assume Gaussian residuals.",
    "files-passed-over": "Some files were not taken for frames. The message names each, and why.",
    "header-disagrees": "A field differs from what the headers say. The field was used.",
    "several-targets": "The science files name several objects, and were searched as one.",
    "unequal-exposures": "Exposures differ, and no `BUNIT` says whether to scale the frames.",
    "distorted-pixels": "The WCS has pixels that are over 5% from square, so positions are off.",
    "photons-unknown": "The frames' unit gives no counts, so a prior lacks the photon noise.",
    "small-roll": "The roll is so small that it may be in radians.",
    "known-outside": "A known companion lies outside the dark hole, so listing it does nothing.",
    "values-filled": "NaN or flagged values took the median of their pixel's other frames.",
    "pixels-dropped": "Pixels that are NaN or flagged in most frames were not searched.",
    outliers: "A value is over 30σ from its pixel's other frames, as a cosmic ray is.",
    "bright-dark-hole": "The dark hole is over 1% of the star's peak, so `starPeak` may be wrong.",
    "psf-off-center": "The PSF peaks over a quarter of a pixel from the centre that was taken.",
    "no-throughput": "Without `throughput`, flux ratios and limits are too low near the mask.",
    undersampled: "The PSF has under 2 pixels to λ/D, so it cannot be moved exactly.",
    "klip-loss": "On some rings KLIP keeps under 2% of a companion, so they have no limit.",
    "many-sources": "Ten sources were subtracted and more stand out, so limits are too high.",
    "reference-flipped": "The reference frames match the target's only when flipped or turned.",
    "reference-unlike": "The reference frames do not show the target's speckles.",
    "frames-shifted": "Frames are shifted against each other, and `align` would lower the limits.",
    "not-aligned": "With `align`, some frames' speckles were too faint or too unlike to be placed.",
    "sharp-source": "A significant source is one or two pixels of a frame, as a cosmic ray is.",
    "roll-sign": "A source fits much better with the rolls' other sign.",
    "negative-source": "The strongest source is negative, as when the two stars are swapped.",
    "high-pass-would-help": "`highPassLambdaD: 1` would lower the limits over 2 times.",
    "few-frames": "A per-observable σ rests on fewer than 10 degrees of freedom.",
  },
} as const;

type Groups = typeof WARNINGS;
export type WarningCode = { [Group in keyof Groups]: keyof Groups[Group] }[keyof Groups];

export const warningSchema = z.object({
  // Any code is read, since another release may have stored the result.
  code: z.string().describe("Stable: see docs/warnings.md") as z.ZodType<WarningCode, WarningCode>,
  message: z.string(),
});
export type Warning = z.infer<typeof warningSchema>;
