// Visits from `simulate`, through their FITS files, into `detect`, with no services.
import {
  DEFAULT_OBSERVATION_LIMITS,
  type Findings,
  type Instrument,
  observationInputSchema,
  type Plan,
  type SweepInput,
} from "@fluxfloor/contracts";
import {
  analyse,
  type Loader,
  observe,
  planObservation,
  type Simulation,
} from "@fluxfloor/detection";
import { readUpload, summariseInstrument, writeFits } from "@fluxfloor/formats";
import { distanceBetween } from "../packages/detection/src/instrument/positions.ts";
import { READ_CONTEXT, smallInstrument } from "../packages/optics/test/fixtures.ts";
import { preparerFor, runLocally } from "./local.ts";

const PLACE = { separation: 4.5, angleDeg: 45 };
const FIRST_ROLL_DEG = 13;

/** The RMS drift at which each noise dominates. */
export const DRIFT_NM = { photons: 0.001, speckles: 0.03 };

/** A small coronagraph, with its field made 300 times weaker, as by a dark hole of about 1e-9. */
function dugInstrument(): Instrument {
  const { field, ...rest } = smallInstrument({
    wavelengthNm: 575,
    designWavelengthNm: 575,
    detector: { pixels: 36, pixelsPerLambdaD: 2.2 },
    darkHole: { innerLambdaD: 2.5, outerLambdaD: 6.5 },
    modes: 36,
    psfs: [
      {
        separationsLambdaD: [2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5],
        anglesDeg: [0, 45, 90, 135, 180, 225, 270, 315],
      },
    ],
  });
  const [re, im] = [field.re, field.im].map((part) => Float64Array.from(part, (x) => x / 300));
  return { ...rest, field: { re, im } };
}

export interface Visits {
  /** The sweep's limit at the companion's place. */
  limit: number;
  search(dataset: number, fluxRatio: number): Findings;
}

/** Roman's usual visit, with drift of this RMS. */
export function simulatedVisits(totalRmsNm: number, changes: Partial<SweepInput> = {}): Visits {
  const instrument = dugInstrument();
  const prepared = preparerFor(instrument)({
    telescope: "roman-band-1",
    exposure: { starMagnitude: 5, hours: 6.6 },
    visit: { preset: "roman-os11", framesPerStep: 2 },
    noise: { kind: "power-law", totalRmsNm, timescaleHours: 5 },
    companions: [PLACE],
    detectors: [{ kind: "raw" }],
    datasets: 4000,
    seed: 1,
    ...changes,
  });
  return {
    limit: runLocally(prepared).limits[0].fluxRatio ?? Number.NaN,
    search: (dataset, fluxRatio) =>
      searchDataset(prepared.plan, instrument, { dataset, fluxRatio }),
  };
}

function searchDataset(
  plan: Plan,
  instrument: Instrument,
  query: { dataset: number; fluxRatio: number },
): Findings {
  const stored = { instrument: () => instrument } as unknown as Loader;
  const { images, observation } = analyse(
    plan,
    { kind: "simulation", query },
    stored,
  ) as Simulation;
  const frames = Object.keys(images).filter((name) => name.startsWith("frame-"));
  const uploads = new Map(
    frames.map((name) => [name, readUpload(writeFits([images[name]]), READ_CONTEXT, { name })]),
  );
  const request = observationInputSchema.parse({ ...observation, frames, instrument: "dug" });
  const catalogue = {
    instruments: new Map([["dug", { digest: "dug", summary: summariseInstrument(instrument) }]]),
    series: new Map(),
    uploads: new Map([...uploads].map(([name, { summary }]) => [name, summary])),
  };
  const load = { ...stored, frames: (name: string) => uploads.get(name)?.cube as never };
  return observe(planObservation(request, catalogue, DEFAULT_OBSERVATION_LIMITS), load).findings;
}

function isCompanion(candidate: Findings["candidates"][number]): boolean {
  return distanceBetween(candidate, { ...PLACE, angleDeg: PLACE.angleDeg + FIRST_ROLL_DEG }) < 1;
}

/** The needless warnings and the false candidates of some visits, with a companion so many limits bright. */
export function faultsOf(
  { limit, search }: Visits,
  count: number,
  brightness: number,
): { warned: string[]; alarmed: number } {
  const found = Array.from({ length: count }, (_, dataset) => search(dataset, brightness * limit));
  const codes = found.map(({ warnings }) =>
    warnings.flatMap(({ code }) => (code === "gaussian-residuals" ? [] : code)).join(" "),
  );
  const isFalse = (candidate: Findings["candidates"][number]): boolean =>
    candidate.searchPValue < 0.01 && !(brightness > 0 && isCompanion(candidate));
  return {
    warned: codes.filter(Boolean),
    alarmed: found.filter(({ candidates }) => candidates.some(isFalse)).length,
  };
}

/** Of a companion so many limits bright: each a ratio that should be 1. */
export function calibrationOf(
  { limit, search }: Visits,
  count: number,
  brightness: number,
): { flux: number; error: number; limit: number } {
  const found = Array.from({ length: count }, (_, dataset) => search(dataset, brightness * limit));
  const mean = (values: (number | undefined)[]): number =>
    values.reduce((sum: number, value) => sum + Number(value), 0) / values.length;
  const companions = found.map(({ candidates }) => candidates.find(isCompanion));
  const flux = mean(companions.map((each) => each?.fluxRatio));
  const variance = mean(companions.map((each) => (Number(each?.fluxRatio) - flux) ** 2));
  const limits = found.map(({ limits }) => limits.find((at) => at.separation === PLACE.separation));
  return {
    flux: flux / (brightness * limit),
    error:
      mean(companions.map((each) => each?.fluxRatioError)) /
      Math.sqrt((variance * count) / (count - 1)),
    limit: mean(limits.map((each) => each?.fluxRatio)) / limit,
  };
}
