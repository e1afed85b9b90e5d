// What every kind of noise has in common: its checks, its amplitude errors, and its Gaussian twin.
import type { Instrument, InstrumentSummary, Noise, Warning } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import type { Loader } from "../instrument/loader.ts";
import { type Aberration, aberrationsOf } from "../instrument/optics.ts";
import { sourceOf } from "./registry.ts";
import { seriesRms } from "./series.ts";
import type { CheckContext, ModeContext } from "./source.ts";

/** For noise whose series is named by digest. */
export function loadedModes({ modes }: Instrument, load: Loader): ModeContext {
  return { modes, rmsOf: (digest) => seriesRms(load.series(digest)) };
}

/** Each mode's fractional amplitude error. */
export function amplitudeAberrations(noise: Noise, modes: number): Aberration[] {
  const { rms = 0, exponent = 0 } = noise.amplitudeErrors ?? {};
  const firstMode = "firstMode" in noise ? noise.firstMode : 1;
  const sizes = new Float64Array(modes).map((_, i) =>
    i + 1 < firstMode ? 0 : rms * (i + 1) ** exponent,
  );
  return aberrationsOf("amplitude", sizes);
}

export function aberrationsIn(noise: Noise, context: ModeContext): Aberration[] {
  return [
    ...aberrationsOf("phase", sourceOf(noise).deviationsNm(noise, context)),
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

/** The RMS that people read. Piston, which comes first, only turns the phase of the whole field. */
export function rmsWithoutPiston(deviationsNm: Float64Array): number {
  return Math.sqrt(deviationsNm.subarray(1).reduce((sum, nm) => sum + nm * nm, 0));
}

/** For noise whose series is named as the sweep names it. */
export function plannedModes({ catalogue, modes }: Omit<CheckContext, "instrument">): ModeContext {
  return { modes, rmsOf: (name) => catalogue.series.get(name)?.summary };
}

function checkOnlyModes({ onlyModes = [] }: Noise, context: CheckContext, report: Report): void {
  const { instrument, modes } = context;
  const beyond = onlyModes.find((j) => j > modes);
  if (beyond) report("onlyModes", `lists Z${beyond}, but ${instrument} has only ${modes} modes.`);
  else if (new Set(onlyModes).size < onlyModes.length) report("onlyModes", "lists a mode twice.");
}

/** Paths are within the noise. Photon noise alone makes a sweep meaningful. */
export function checkNoise(
  noise: Noise,
  context: CheckContext & { hasPhotons: boolean },
  report: Report,
): void {
  let fits = true;
  const refuse: Report = (path, message) => {
    fits = false;
    report(path, message);
  };
  checkOnlyModes(noise, context, refuse);
  sourceOf(noise).check(noise, context, refuse);
  if (!fits || context.hasPhotons) return;
  if (aberrationsIn(noise, plannedModes(context)).length > 0) return;
  report("", "is zero in every mode, so the frames would not vary. Give some mode an error.");
}

/**
 * The field is taken as E + C·z, which drops the φ²/2 of e^{iφ}: half of what is kept, at a radian.
 * Piston only adds φ²·|E|², so it is allowed a whole wave.
 */
export function noiseWarnings(
  deviationsNm: Float64Array,
  { wavelengthNm }: InstrumentSummary,
): Warning[] {
  const [pistonNm, rmsNm] = [deviationsNm[0], rmsWithoutPiston(deviationsNm)];
  const radianNm = wavelengthNm / (2 * Math.PI);
  if (rmsNm <= radianNm && pistonNm <= wavelengthNm) return [];
  const [sizeNm, what] = rmsNm > radianNm ? [rmsNm, "wavefront error"] : [pistonNm, "piston"];
  const [size, waves] = [sizeNm, sizeNm / wavelengthNm].map((each) => Number(each.toPrecision(3)));
  const message = `The ${what} is ${size} nm RMS, or ${waves} waves. The field is taken as linear in the error, which does not hold past about ${Math.round(radianNm)} nm (a radian), so these limits are not the instrument's. Check the unit.`;
  return [{ code: "large-wavefront-error", message }];
}
