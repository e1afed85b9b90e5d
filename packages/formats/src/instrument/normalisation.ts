// Whether the arrays are in units of the unocculted star, and fit one another. Where they are not,
// every limit is wrong by a factor, and nothing in a sweep would show it.
import { bandOf, type Instrument, type Warning } from "@fluxfloor/contracts";
import { invalid } from "./contents.ts";

const USUAL_PEAK = { least: 0.3, most: 2 };
const IMPOSSIBLE_PEAK = 10;
/** Of piston's size. It passes a finite difference over 10 nm, or λ from elsewhere in a 10% band. */
const PISTON_TOLERANCE = 0.1;
/** Piston's change per radian is the field itself. Under this contrast it is 0, or rounding. */
const NO_PISTON = 1e-20;

const SCALE_PSFS =
  "Divide them by the peak of the star's image without the focal-plane mask, in the same units.";
const SCALE_FIELD = "Divide it by the unocculted star's peak amplitude.";

function short(value: number): number {
  return Number(value.toPrecision(3));
}

export function psfPeak({ psfs }: Instrument): number {
  let peak = 0;
  for (let i = 0; i < psfs.length; i++) if (psfs[i] > peak && psfs[i] < Infinity) peak = psfs[i];
  return peak;
}

/** The mean over the dark hole of some value of each pixel. */
function meanInside({ darkHole }: Instrument, value: (pixel: number) => number): number {
  let [sum, count] = [0, 0];
  darkHole.forEach((inside, pixel) => {
    if (!inside) return;
    sum += value(pixel);
    count++;
  });
  return sum / count;
}

function channelContrast(instrument: Instrument, channel: number): number {
  const { field, darkHole } = instrument;
  const start = channel * darkHole.length;
  return meanInside(instrument, (p) => field.re[start + p] ** 2 + field.im[start + p] ** 2);
}

export function meanContrast(instrument: Instrument): number {
  const { intensity } = instrument;
  if (intensity) return meanInside(instrument, (p) => intensity[p]);
  const { weights } = bandOf(instrument);
  return weights.reduce((sum, weight, k) => sum + weight * channelContrast(instrument, k), 0);
}

/** To three digits, since every list of instruments carries them. */
export function modeContrasts(instrument: Instrument): number[] {
  const { sensitivity, modes, darkHole } = instrument;
  const inChannel = (mode: number, channel: number): number => {
    const start = (channel * modes + mode) * darkHole.length;
    const { re, im } = sensitivity;
    return meanInside(instrument, (p) => re[start + p] ** 2 + im[start + p] ** 2);
  };
  const { weights } = bandOf(instrument);
  return Array.from({ length: modes }, (_, mode) =>
    short(weights.reduce((sum, weight, k) => sum + weight * inChannel(mode, k), 0)),
  );
}

/** Piston only turns the field's phase, by either sign. Says how a channel's first mode departs. */
function pistonFault(instrument: Instrument, channel: number): string | undefined {
  const { field, sensitivity, modes, darkHole } = instrument;
  const nmPerRadian = bandOf(instrument).wavelengthsNm[channel] / (2 * Math.PI);
  const [e, c] = [channel * darkHole.length, channel * modes * darkHole.length];
  const mean = (product: (re: number, im: number, p: number) => number): number =>
    meanInside(instrument, (p) =>
      product(nmPerRadian * sensitivity.re[c + p], nmPerRadian * sensitivity.im[c + p], p),
    );
  const [contrast, power] = [
    channelContrast(instrument, channel),
    mean((re, im) => re ** 2 + im ** 2),
  ];
  const along = mean((re, im, p) => re * field.re[e + p] + im * field.im[e + p]);
  const across = Math.abs(mean((re, im, p) => im * field.re[e + p] - re * field.im[e + p]));
  const miss = power - 2 * across + contrast;
  if (power < NO_PISTON || miss <= PISTON_TOLERANCE ** 2 * contrast) return undefined;
  if (!(along ** 2 + across ** 2 > 0.9 * power * contrast)) {
    return "It has another pattern than the field. Do the modes start at tip, or is the field from another model? Save piston first, or zeros in its place. Modes that are not Zernikes need mode_names.";
  }
  const turnRad = Math.atan2(Math.abs(along), across);
  const ratio = Math.sqrt(power / contrast);
  if (turnRad > Math.abs(Math.log(ratio))) {
    return `Its phase is off by ${Math.round((180 * turnRad) / Math.PI)}°. Look for a stray factor of i, and give the field and the sensitivities one phase reference.`;
  }
  return `It is ${short(ratio)} times that. Give the field and the sensitivities one normalisation, per nm of wavefront and not of a mirror's surface, and check wavelength_nm.`;
}

function pistonWarnings(instrument: Instrument): Warning[] {
  if (instrument.modeNames || instrument.intensity) return [];
  const { wavelengthsNm } = bandOf(instrument);
  const faults = wavelengthsNm.map((_, channel) => pistonFault(instrument, channel));
  const channel = faults.findIndex((fault) => fault !== undefined);
  if (channel < 0) return [];
  const where = instrument.band ? ` of channel ${channel}` : "";
  const message = `The first mode${where} is not piston, whose sensitivity is i·2π/λ times the field. ${faults[channel]}`;
  return [{ code: "not-piston", message }];
}

export function normalisationWarnings(instrument: Instrument): Warning[] {
  const [peak, contrast] = [psfPeak(instrument), meanContrast(instrument)];
  const warnings: Warning[] = [];
  if (peak < USUAL_PEAK.least || peak > USUAL_PEAK.most) {
    warnings.push({
      code: "psf-peak",
      message: `The brightest PSF peaks at ${short(peak)}, but clear of the mask a companion as bright as the star peaks near 1. Every limit is in inverse proportion to the PSFs' scale. ${SCALE_PSFS}`,
    });
  }
  // An upload is refused for this, so only an instrument of an earlier release has the warning.
  if (contrast > 1) {
    warnings.push({
      code: "bright-field",
      message: `The field gives the dark hole a mean contrast of ${short(contrast)}, brighter than the star. ${SCALE_FIELD}`,
    });
  }
  return [...warnings, ...pistonWarnings(instrument)];
}

/** Refuses what no instrument can be. */
export function checkNormalisation(instrument: Instrument, fileName: string): void {
  const [peak, contrast] = [psfPeak(instrument), meanContrast(instrument)];
  if (peak > IMPOSSIBLE_PEAK) {
    const message = `peak at ${short(peak)}, but a companion as bright as the star peaks near 1. Are they in counts? ${SCALE_PSFS}`;
    throw invalid(fileName, "psfs", message);
  }
  if (contrast > 1) {
    const [name, cure] = instrument.intensity
      ? ["intensity", "Divide it by the unocculted star's peak."]
      : ["field", SCALE_FIELD];
    const message = `gives the dark hole a mean contrast of ${short(contrast)}, brighter than the star. ${cure}`;
    throw invalid(fileName, name, message);
  }
}
