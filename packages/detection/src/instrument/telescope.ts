// An observer's terms: magnitudes, hours and milliarcseconds (docs/planning.md).
import {
  type Exposure,
  type InstrumentSummary,
  type Photons,
  photonsSchema,
  type Spec,
  type Sweep,
  TELESCOPES,
  type Telescope,
  type Warning,
} from "@fluxfloor/contracts";
import type { Report } from "./catalogue.ts";

const SCALE_FIELDS = ["diameterM", "wavelengthNm"] as const;
const LIGHT_FIELDS = ["zeroPoint", "throughput", "peakThroughput", "quantumEfficiency"] as const;

type Collector = Telescope & Required<Pick<Telescope, (typeof LIGHT_FIELDS)[number]>>;

/** The λ of λ/D lies within a band, and few bands are wider than this factor from their middle. */
const SAME_BAND = 1.2;
/** Å for nm is a factor of 10. */
const SAME_UNIT = 5;

export function masPerLambdaD({ wavelengthNm, diameterM }: Telescope): number {
  return (0.206265 * wavelengthNm) / diameterM;
}

/** The counts of one of a dataset's frames, which is the sum of the camera's reads. */
function photonsOf(telescope: Collector, star: number, seconds: number, sampling: number): Photons {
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
  return {
    peakPerFrame: (collected(star) * (Math.PI / 4) * peakThroughput) / sampling ** 2,
    backgroundPerFrame: sky + camera,
    readNoise: readNoise * Math.sqrt(cameraPixels * reads),
    excessNoise,
  };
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

function expose(
  { starMagnitude, hours }: Exposure,
  telescope: Collector,
  { frames, sampling }: { frames: number; sampling: number },
  report: Report,
): { photons: Photons; warnings: Warning[] } {
  const seconds = (3600 * hours) / frames;
  const photons = photonsOf(telescope, starMagnitude, seconds, sampling);
  for (const { path } of photonsSchema.safeParse(photons).error?.issues ?? []) {
    const field = path[0] as keyof Photons;
    const cause = `comes to a ${field} of ${photons[field]?.toPrecision(3)}, which cannot be simulated.`;
    report("exposure", `${cause} Check the units of the telescope's fields.`);
  }
  const { readSeconds = 0 } = telescope;
  if (seconds >= readSeconds) return { photons, warnings: [] };
  const message = `A frame lasts ${Number(seconds.toPrecision(3))} s, less than one read of ${readSeconds} s, so the camera's noise is too low. Lower framesPerDataset or telescope.readSeconds.`;
  return { photons, warnings: [{ code: "short-frames", message }] };
}

/** `photons` are the sweep's own, or those that its exposure comes to. */
export function resolveObserving(
  sweep: Sweep,
  summary: InstrumentSummary,
  report: Report,
): Pick<Spec, "telescope" | "photons"> & { warnings: Warning[] } {
  const { exposure, photons, instrument, framesPerDataset: frames } = sweep;
  const telescope = resolveTelescope(sweep, report);
  const warnings = telescope ? compareWavelengths(telescope, instrument, summary, report) : [];
  if (exposure && photons) {
    report("photons", "cannot go with exposure, which sets the photons. Remove one of the two.");
  } else if (exposure && !sweep.telescope) {
    report("exposure", "needs a telescope to collect the light. Add telescope: roman-band-1.");
  } else if (exposure && telescope) {
    const frame = { frames, sampling: summary.pixelsPerLambdaD };
    const exposed = expose(exposure, telescope as Collector, frame, report);
    return { telescope, photons: exposed.photons, warnings: [...warnings, ...exposed.warnings] };
  }
  return { telescope, photons, warnings };
}
