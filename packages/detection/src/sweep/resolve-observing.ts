// What a sweep's telescope, exposure and visit come to: its frames, and their photons.
import {
  framesOf,
  type InstrumentSummary,
  type Sweep,
  USUAL_FRAMES,
  type Warning,
} from "@fluxfloor/contracts";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import {
  type Collector,
  checkFrames,
  checkTelescope,
  frameLight,
} from "../instrument/telescope.ts";
import { withDiameter } from "../sources/pointing.ts";
import { type PlannedSweep, timedVisit } from "../sources/visit.ts";
import { resolveVisit } from "./resolve-visit.ts";

interface Setting {
  summary: InstrumentSummary;
  catalogue: Catalogue;
  maxFrames: number;
}

interface Observing {
  sweep: PlannedSweep;
  warnings: Warning[];
}

const NO_CLOCK: Warning = {
  code: "no-clock",
  message:
    "This exposure has no visit. Its speckles change once a frame, however long a frame is, and the still starlight is subtracted for free, so its limits depend on framesPerDataset and not on how fast the wavefront drifts. Before you quote an exposure time or a tolerance, add a visit (visit: roman-os11) and give the noise a clock (timescaleHours).",
};

function withoutClock(
  request: Sweep,
  telescope: PlannedSweep["telescope"],
  { summary }: Setting,
  report: Report,
): Observing {
  const { framesPerDataset = USUAL_FRAMES, exposure: asked } = request;
  const sweep = { ...request, telescope, framesPerDataset, exposure: undefined, visit: undefined };
  if (!asked) return { sweep, warnings: [] };
  if (asked.hours === undefined) report("exposure.hours", "is required: the time on the target.");
  if (asked.zodis)
    report("exposure.zodis", "needs a visit. Add visit: roman-os11, or a cycle of your own.");
  const exposure = { ...asked, hours: asked.hours ?? 1 };
  if (!telescope) return { sweep: { ...sweep, exposure }, warnings: [] };
  const seconds = (3600 * exposure.hours) / framesPerDataset;
  const { photons } = frameLight(
    telescope as Collector,
    exposure.starMagnitude,
    seconds,
    summary.pixelsPerLambdaD,
  );
  const warnings = checkFrames([photons], seconds, telescope, "framesPerDataset", report);
  return { sweep: { ...sweep, exposure, photons }, warnings: [...warnings, NO_CLOCK] };
}

function checkTelemetry(
  { visit, instrument }: PlannedSweep,
  { modes }: InstrumentSummary,
  report: Report,
): void {
  const sensed = visit?.telemetry?.modes ?? [];
  const beyond = sensed.find((j) => j > modes);
  const path = "visit.telemetry.modes";
  if (beyond) report(path, `lists mode ${beyond}, but ${instrument} has only ${modes} modes.`);
  else if (new Set(sensed).size < sensed.length) report(path, "lists a mode twice.");
}

function withClock(
  request: Sweep,
  telescope: PlannedSweep["telescope"],
  setting: Setting,
  report: Report,
): Observing | undefined {
  const resolved = resolveVisit({ ...setting, sweep: request }, report);
  if (!resolved || !telescope || !request.exposure) return undefined;
  const { visit, timeline } = resolved;
  const exposure = { ...request.exposure, hours: request.exposure.hours ?? timeline.targetHours };
  const frames = timedVisit(
    { telescope, exposure, visit },
    timeline,
    setting.summary.pixelsPerLambdaD,
  );
  const target = framesOf(frames, "target");
  // The sweep that a result shows has the count, and can be submitted again.
  if ((request.framesPerDataset ?? target.length) !== target.length) {
    report(
      "framesPerDataset",
      "cannot go with a visit. Remove it. visit.framesPerStep cuts each step into frames.",
    );
  }
  const photons = target[0].photons ?? undefined;
  const sweep = {
    ...request,
    telescope,
    exposure,
    visit,
    timeline,
    photons,
    framesPerDataset: target.length,
  };
  checkTelemetry(sweep, setting.summary, report);
  const shortest = 3600 * Math.min(...frames.map(({ hours }) => hours));
  const distinct = new Map(frames.map(({ star, hours, photons }) => [star + hours, photons]));
  const all = [...distinct.values()].filter((each) => each !== null);
  return { sweep, warnings: checkFrames(all, shortest, telescope, "visit.framesPerStep", report) };
}

/** Undefined where a visit is refused, since nothing else can be checked without its frames. */
export function resolveObserving(
  given: Sweep,
  setting: Setting,
  report: Report,
): Observing | undefined {
  const { telescope, warnings } = checkTelescope(given, setting.summary, report);
  const request = withDiameter(given, telescope?.diameterM, report);
  const observing = (request.visit ? withClock : withoutClock)(request, telescope, setting, report);
  return observing && { ...observing, warnings: [...warnings, ...observing.warnings] };
}
