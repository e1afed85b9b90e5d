// Gaussian wavefront error, whose σ_j follow a power law, are listed or are all alike.
import type { NoisePart } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import { type Aberration, aberrationsOf } from "../instrument/optics.ts";
import { RandomStream } from "../math/random/stream.ts";
import { firstCounted, labelOf, type ModeList, numbersOf } from "./modes.ts";
import type { CheckContext, DrawKey, Draws, FrameSource } from "./source.ts";

type Gaussian = Exclude<NoisePart, { kind: "series" }>;
type OfKind<Kind> = Extract<Gaussian, { kind: Kind }>;
type Spectrum = OfKind<"power-law" | "per-mode" | "flat">;

/** u_t = ρ·u_{t−1} + √(1−ρ²)·e_t down the rows, from the row `before`, or from a stationary start. */
function drawChain(stream: RandomStream, rho: number, out: Draws, before?: Draws): void {
  const { rows, cols, stride, data } = out;
  const fresh = Math.sqrt(1 - rho * rho);
  for (let t = 0; t < rows; t++) {
    const start = t * stride;
    stream.fillNormal(data, start, start + cols);
    const previous = t > 0 ? data.subarray(start - stride) : before?.data;
    if (rho === 0 || !previous) continue;
    for (let j = 0; j < cols; j++) data[start + j] = rho * previous[j] + fresh * data[start + j];
  }
}

/** The process is the same backwards in time, so references are drawn back from the first frame. */
export function drawChains(
  kind: Aberration["kind"],
  rho: number,
  { seed, dataset }: DrawKey,
  [target, reference]: Draws[],
): void {
  drawChain(new RandomStream(seed, dataset, kind), rho, target);
  drawChain(new RandomStream(seed, dataset, `reference-${kind}`), rho, reference, target);
}

/** Tells by a mode's number whether it has any phase error. */
function modesOn(noise: Gaussian, list: ModeList): (j: number) => boolean {
  if (!("firstMode" in noise)) return () => true;
  const only = noise.onlyModes && new Set(noise.onlyModes.flatMap((each) => numbersOf(each, list)));
  return (j) => j >= noise.firstMode && (only?.has(j) ?? true);
}

/** The total RMS of a power law of amplitude 1 nm. */
function unitRms(noise: OfKind<"power-law">, list: ModeList): number {
  const numbers = Array.from({ length: list.modes }, (_, i) => i + 1).slice(firstCounted(list) - 1);
  const on = numbers.filter(modesOn(noise, list));
  return Math.sqrt(on.reduce((sum, j) => sum + j ** (2 * noise.exponent), 0));
}

function checkSpectrum(noise: Spectrum, context: CheckContext, report: Report): void {
  const { instrument, modes } = context;
  const only = `but ${instrument} has only ${modes} modes.`;
  const listed = noise.kind === "per-mode" ? noise.rmsNm.length : 0;
  if (noise.firstMode > modes) report("firstMode", `is ${noise.firstMode}, ${only}`);
  else if (listed > modes) report("rmsNm", `lists ${listed} modes, ${only}`);
  const chosen = noise.onlyModes?.flatMap((each) => numbersOf(each, context)) ?? [];
  const below = chosen.find((j) => j < noise.firstMode);
  const isPistonAlone = chosen.length === 1 && chosen[0] < firstCounted(context);
  if (below) {
    const label = labelOf(below, context);
    report("onlyModes", `lists ${label}, which firstMode turns off. Remove firstMode.`);
  } else if ("totalRmsNm" in noise && noise.totalRmsNm && isPistonAlone) {
    report("totalRmsNm", "leaves piston out, and no other mode is on. Add one to onlyModes.");
  }
}

export function gaussianSource<Spec extends Gaussian>(
  spectrumNm: (noise: Spec, list: ModeList) => (j: number) => number,
  check: FrameSource<Spec, unknown>["check"],
): FrameSource<Spec, { correlation: number }> {
  const deviationsNm = (noise: Spec, list: ModeList): Float64Array => {
    const [sigmaNm, isOn, scale] = [
      spectrumNm(noise, list),
      modesOn(noise, list),
      noise.scale ?? 1,
    ];
    return new Float64Array(list.modes).map((_, i) => (isOn(i + 1) ? scale * sigmaNm(i + 1) : 0));
  };
  return {
    check,
    dependence: (noise) => (noise.correlation ? "a correlation" : null),
    deviationsNm,
    compile: (noise, context) => ({
      aberrations: aberrationsOf("phase", deviationsNm(noise, context)),
      data: { correlation: noise.correlation ?? 0 },
    }),
    draw: ({ correlation }, key, out) => drawChains("phase", correlation, key, out),
  };
}

export const powerLaw = gaussianSource<OfKind<"power-law">>((noise, list) => {
  const { totalRmsNm = 0, exponent } = noise;
  const amplitudeNm = noise.amplitudeNm ?? totalRmsNm / (unitRms(noise, list) || Infinity);
  return (j) => amplitudeNm * j ** exponent;
}, checkSpectrum);

export const perMode = gaussianSource<OfKind<"per-mode">>(
  (noise) => (j) => noise.rmsNm[j - 1] ?? 0,
  checkSpectrum,
);

export const flat = gaussianSource<OfKind<"flat">>((noise) => () => noise.rmsNm, checkSpectrum);
