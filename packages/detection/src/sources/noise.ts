// What every kind of noise has in common: its checks, its amplitude errors, and its Gaussian twin.
import {
  CLOCKS,
  type Instrument,
  type InstrumentSummary,
  type Noise,
  type NoisePart,
  partsIn,
  type Warning,
} from "@fluxfloor/contracts";
import { type Catalogue, type Report, within } from "../instrument/catalogue.ts";
import type { Loader } from "../instrument/loader.ts";
import { type Aberration, aberrationsOf } from "../instrument/optics.ts";
import { checkOnlyModes, type ModeList, modeListOf, totalRms } from "./modes.ts";
import { sourceOf } from "./registry.ts";
import { seriesRms } from "./series.ts";
import type { CheckContext, ModeContext } from "./source.ts";

/** For noise whose series is named by digest. */
export function loadedModes(instrument: Instrument, load: Loader): ModeContext {
  return { ...modeListOf(instrument), rmsOf: (digest) => seriesRms(load.series(digest)) };
}

/** Each mode's σ in a sum of independent parts. */
function inQuadrature(parts: Float64Array[]): Float64Array {
  return parts.reduce((sum, part) => sum.map((size, j) => Math.hypot(size, part[j])));
}

/** Each mode's σ, for j = 1, 2, …. A ramp has it after its `rampHours`. */
export function deviationsOf(noise: Noise, context: ModeContext): Float64Array {
  return inQuadrature(partsIn(noise).map((part) => sourceOf(part).deviationsNm(part, context)));
}

/** Each mode's fractional amplitude error. */
export function amplitudeAberrations(noise: Noise, modes: number): Aberration[] {
  const sizes = partsIn(noise).map((part) => {
    const { rms = 0, exponent = 0 } = ("amplitudeErrors" in part && part.amplitudeErrors) || {};
    const firstMode = "firstMode" in part ? part.firstMode : 1;
    return new Float64Array(modes).map((_, i) =>
      i + 1 < firstMode ? 0 : rms * (i + 1) ** exponent,
    );
  });
  return aberrationsOf("amplitude", inQuadrature(sizes));
}

export function aberrationsIn(noise: Noise, context: ModeContext): Aberration[] {
  return [
    ...aberrationsOf("phase", deviationsOf(noise, context)),
    ...amplitudeAberrations(noise, context.modes),
  ];
}

/** The aberrations of the Gaussian that has this noise's RMS in each mode. */
export function gaussianAberrations(
  noise: Noise,
  instrument: Instrument,
  load: Loader,
): Aberration[] {
  return aberrationsIn(noise, loadedModes(instrument, load));
}

/** For noise whose series is named as the sweep names it. */
export function plannedModes(list: ModeList, catalogue: Catalogue): ModeContext {
  return { ...modeListOf(list), rmsOf: (name) => catalogue.series.get(name)?.summary };
}

function checkClock(part: NoisePart, inVisit: boolean, report: Report): void {
  const [clock, second] = [...CLOCKS, "timeUnit"].filter(
    (field) => Object(part)[field] !== undefined,
  );
  if (second)
    report(
      second,
      `cannot go with ${clock}: a part has one clock. Make them two parts of {kind: sum, parts: […]}.`,
    );
  else if (clock && !inVisit)
    report(
      clock,
      "needs a visit, which gives the frames their times. Add visit: roman-os11 and an exposure, or remove it.",
    );
  if (!inVisit) return;
  if (part.kind === "series") {
    if (!clock)
      report("timeUnit", "is required in a visit: the unit of the table's times, s, min, h or d.");
    if (part.amplitudeErrors)
      report("amplitudeErrors", "have no clock in a series. Put them in another part of a sum.");
  } else if (part.correlation) {
    report("correlation", "cannot go with a visit. Give timescaleHours in its place.");
  } else if (!clock) {
    report(
      "",
      "has no clock, and a visit must know how fast it changes. Add one of timescaleHours (it wanders), rampHours (it grows steadily), per: star and per: roll.",
    );
  }
}

/** The lines of a budget that are not parts, and the other columns of its table. */
const OTHER_SOURCES = [
  ...["starlight", "sky", "exozodi", "camera", "mixed", "total"],
  ...["detector", "separation", "separationMas", "angleDeg", "cutoff"],
];

/** The checks of each part that need no frames. Paths are within the noise. */
function checkParts(
  noise: Noise,
  context: CheckContext & { inVisit?: boolean },
  report: Report,
): void {
  const { inVisit } = context;
  if (noise.kind === "sum" && inVisit === false) {
    report(
      "kind",
      "a sum needs a visit, in which each part has its clock. Add visit: roman-os11 and an exposure.",
    );
    return;
  }
  partsIn(noise).forEach((part, i, parts) => {
    const here = noise.kind === "sum" ? within(`parts[${i}]`, report) : report;
    const earlier = parts.slice(0, i);
    checkOnlyModes(("onlyModes" in part && part.onlyModes) || [], context, here);
    sourceOf(part).check(part, context, here);
    if (inVisit !== undefined) checkClock(part, inVisit, here);
    if ([...OTHER_SOURCES, ...earlier.map(({ name }) => name)].includes(part.name)) {
      here("name", `the noise budget has another line "${part.name}". Give the part its own name.`);
    }
    if (part.kind === "series" && earlier.some(({ kind }) => kind === "series")) {
      here(
        "kind",
        "is a second series, but a visit has the times of one. Add the two tables into one.",
      );
    }
  });
}

/**
 * Paths are within the noise. Photon noise alone makes a sweep meaningful. Clocks are needed where
 * `inVisit` is true, refused where it is false, and not checked where it is left out.
 */
export function checkNoise(
  noise: Noise,
  context: CheckContext & { hasPhotons: boolean; inVisit?: boolean },
  report: Report,
): void {
  let fits = true;
  checkParts(noise, context, (path, message) => {
    fits = false;
    report(path, message);
  });
  if (!fits || context.hasPhotons) return;
  if (aberrationsIn(noise, plannedModes(context, context.catalogue)).length > 0) return;
  report("", "is zero in every mode, so the frames would not vary. Give some mode an error.");
}

/** The noise as it is at the end of a visit, where its ramps are largest. */
export function noiseAfter(noise: Noise, hours: number): Noise {
  const parts = partsIn(noise).map((part) =>
    "rampHours" in part && part.rampHours
      ? { ...part, scale: ((part.scale ?? 1) * hours) / part.rampHours }
      : part,
  );
  return { kind: "sum", parts };
}

/**
 * The field is taken as E + C·z, which drops the φ²/2 of e^{iφ}: half of what is kept, at a radian.
 * Piston only adds φ²·|E|², so it is allowed a whole wave.
 */
export function noiseWarnings(deviationsNm: Float64Array, summary: InstrumentSummary): Warning[] {
  const { wavelengthNm } = summary;
  const [pistonNm, rmsNm] = [deviationsNm[0], totalRms(deviationsNm, summary)];
  const radianNm = wavelengthNm / (2 * Math.PI);
  if (rmsNm <= radianNm && pistonNm <= wavelengthNm) return [];
  const [sizeNm, what] = rmsNm > radianNm ? [rmsNm, "wavefront error"] : [pistonNm, "piston"];
  const [size, waves] = [sizeNm, sizeNm / wavelengthNm].map((each) => Number(each.toPrecision(3)));
  const message = `The ${what} is ${size} nm RMS, or ${waves} waves. The field is taken as linear in the error, which does not hold past about ${Math.round(radianNm)} nm (a radian), so these limits are not the instrument's. Check the unit.`;
  return [{ code: "large-wavefront-error", message }];
}
