// A simulated frame's FITS header. The star's keywords are those of Roman's pipeline, corgidrp.
import {
  type AnalysisQuery,
  celestialCards,
  type Instrument,
  type Plan,
  type Sky,
  type VisitFrame,
} from "@fluxfloor/contracts";

export type Cards = Record<string, string | number | boolean>;

/** 1 January 2030, at which every simulated visit starts. */
const START_MJD = 62_502;

/** At a roll of 0, north is +row and east is −column. The star is at RA 180°, on the equator. */
export function skyAt(rollDeg: number): Sky {
  return { northDeg: 90 + rollDeg, eastDeg: 180 + rollDeg, raDeg: 180, decDeg: 0 };
}

export function frameCards(
  { spec, derived }: Plan,
  instrument: Instrument,
  { star, rollDeg, startHours, hours, photons }: VisitFrame,
  { dataset, fluxRatio }: AnalysisQuery<"simulation">,
): Cards {
  const masPerLambdaD = derived?.masPerLambdaD;
  return {
    ORIGIN: "fluxfloor simulate",
    OBJECT: star,
    PSFREF: star === "reference",
    STARLOCX: instrument.center[1],
    STARLOCY: instrument.center[0],
    STARPEAK: photons?.peakPerFrame ?? 1,
    ...(photons && { BUNIT: "electron" }),
    ...(startHours !== null && { "MJD-OBS": START_MJD + startHours / 24, EXPTIME: 3600 * hours }),
    ...(masPerLambdaD && celestialCards(skyAt(rollDeg), instrument, masPerLambdaD)),
    SEED: spec.seed,
    DATASET: dataset,
    FLUXRAT: star === "target" ? fluxRatio : 0,
  };
}
