// An observer's terms: magnitudes, hours and milliarcseconds (docs/planning.md).
import {
  type Exposure,
  type InstrumentSummary,
  type Photons,
  photonsSchema,
  type Sweep,
  TELESCOPES,
  type Telescope,
  type Warning,
} from "@fluxfloor/contracts";
import type { Report } from "./catalogue.ts";

const SCALE_FIELDS = ["diameterM", "wavelengthNm"] as const;
const LIGHT_FIELDS = ["zeroPoint", "throughput", "peakThroughput", "quantumEfficiency"] as const;

export type Collector = Telescope & Required<Pick<Telescope, (typeof LIGHT_FIELDS)[number]>>;

/** The λ of λ/D lies within a band, and few bands are wider than this factor from their middle. */
const SAME_BAND = 1.2;
/** Å for nm is a factor of 10. */
const SAME_UNIT = 5;

export function masPerLambdaD({ wavelengthNm, diameterM }: Telescope): number {
  return (0.206265 * wavelengthNm) / diameterM;
}

/** The counts of one of a dataset's frames, which is the sum of the camera's reads. */
export function frameLight(
  telescope: Collector,
  star: number,
  seconds: number,
  sampling: number,
): { photons: Photons; skyPerFrame: number } {
  const { zeroPoint, diameterM, throughput, peakThroughput, quantumEfficiency } = telescope;
  const pixelMas = masPerLambdaD(telescope) / sampling;
  const { skyMagnitude = Infinity, skyThroughput = 1, cameraPixelMas = pixelMas } = telescope;
  const { readSeconds = seconds, darkPerHour = 0, clockChargePerRead = 0 } = telescope;
  const { readNoise = 0, excessNoise = 1 } = telescope;
  const area = (Math.PI / 4) * diameterM ** 2;
  const collected = (magnitude: number): number =>
    seconds * zeroPoint * area * throughput * quantumEfficiency * 10 ** (-0.4 * magnitude);
  const cameraPixels = (pixelMas / cameraPixelMas) ** 2;
  const reads = seconds / readSeconds;
  const sky = collected(skyMagnitude) * skyThroughput * (pixelMas / 1000) ** 2;
  const camera = cameraPixels * ((seconds * darkPerHour) / 3600 + reads * clockChargePerRead);
  const photons = {
    peakPerFrame: (collected(star) * (Math.PI / 4) * peakThroughput) / sampling ** 2,
    backgroundPerFrame: sky + camera,
    readNoise: readNoise * Math.sqrt(cameraPixels * reads),
    excessNoise,
  };
  return { photons, skyPerFrame: sky };
}

/** One zodi, in magnitudes an arcsec², where a planet gets Earth's sunlight. */
const ZODI_MAGNITUDE = 22;
const SUN_ABSOLUTE_MAGNITUDE = 4.83;

/**
 * The light of a smooth face-on disk in a pixel at 1 λ/D, over the star's unocculted peak. It falls
 * as the separation squared. The magnitude is taken for V, and the star for one like the Sun.
 */
export function exozodiContrast(
  telescope: Collector,
  { starMagnitude, zodis = 0 }: Exposure,
  sampling: number,
): number {
  const earthMas = 100 * 10 ** (-0.2 * (starMagnitude - SUN_ABSOLUTE_MAGNITUDE));
  const asSky = frameLight(
    { ...telescope, skyMagnitude: ZODI_MAGNITUDE },
    starMagnitude,
    1,
    sampling,
  );
  return (
    (zodis * (earthMas / masPerLambdaD(telescope)) ** 2 * asSky.skyPerFrame) /
    asSky.photons.peakPerFrame
  );
}

/** Undefined where the sweep has none, or one that lacks a field which it needs. */
function resolveTelescope({ telescope, exposure }: Sweep, report: Report): Telescope | undefined {
  if (telescope === undefined) return undefined;
  const given = typeof telescope === "string" ? { preset: telescope } : telescope;
  const filled = { ...(given.preset && TELESCOPES[given.preset]), ...given };
  const needed = [...SCALE_FIELDS, ...(exposure ? LIGHT_FIELDS : [])];
  const lacking = needed.filter((field) => filled[field] === undefined);
  for (const field of lacking) {
    const use = SCALE_FIELDS.some((each) => each === field) ? "" : " for an exposure";
    report(`telescope.${field}`, `is required${use}. Give it, or start from a preset.`);
  }
  return lacking.length === 0 ? (filled as Telescope) : undefined;
}

function compareWavelengths(
  { wavelengthNm }: Telescope,
  instrument: string,
  { wavelengthNm: lightNm }: InstrumentSummary,
  report: Report,
): Warning[] {
  const factor = Math.max(wavelengthNm / lightNm, lightNm / wavelengthNm);
  if (factor <= SAME_BAND) return [];
  const clash = `${wavelengthNm} nm, but the light of ${instrument} is at ${lightNm} nm.`;
  if (factor > SAME_UNIT) report("telescope.wavelengthNm", `is ${clash} Give it in nm.`);
  const message = `The telescope's λ/D is at ${clash} Separations in mas and photons hold only if the two belong together.`;
  return [{ code: "other-wavelength", message }];
}

/** Whether frames of these photons can be simulated. `shortest` is in seconds. */
export function checkFrames(
  frames: Photons[],
  shortest: number,
  { readSeconds = 0 }: Telescope,
  countField: string,
  report: Report,
): Warning[] {
  const faulty = frames.find((photons) => !photonsSchema.safeParse(photons).success);
  for (const { path } of (faulty && photonsSchema.safeParse(faulty).error?.issues) ?? []) {
    const field = path[0] as keyof Photons;
    const cause = `comes to a ${field} of ${faulty?.[field]?.toPrecision(3)}, which cannot be simulated.`;
    report("exposure", `${cause} Check the units of the telescope's fields.`);
  }
  if (shortest >= readSeconds) return [];
  const message = `A frame lasts ${Number(shortest.toPrecision(3))} s, less than one read of ${readSeconds} s, so the camera's noise is too low. Lower ${countField} or telescope.readSeconds.`;
  return [{ code: "short-frames", message }];
}

/** The sweep's telescope, which can collect the light of an exposure where there is one. */
export function checkTelescope(
  sweep: Sweep,
  summary: InstrumentSummary,
  report: Report,
): { telescope?: Telescope; warnings: Warning[] } {
  const { exposure, photons, instrument } = sweep;
  const telescope = resolveTelescope(sweep, report);
  const warnings = telescope ? compareWavelengths(telescope, instrument, summary, report) : [];
  if (exposure && photons) {
    report("photons", "cannot go with exposure, which sets the photons. Remove one of the two.");
  } else if (exposure && !sweep.telescope) {
    report("exposure", "needs a telescope to collect the light. Add telescope: roman-band-1.");
  }
  return { telescope, warnings };
}
