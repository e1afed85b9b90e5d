import {
  type Detector,
  detectorSchema,
  type FieldOutline,
  type KindOutline,
  type Noise,
  type NoisePart,
  noiseSchema,
  outlineKinds,
} from "@fluxfloor/contracts";
import { formatCount, formatNumber } from "./numbers.ts";

const [NOISE_KINDS, DETECTOR_KINDS] = [noiseSchema, detectorSchema].map(outlineKinds);
const LONGEST_LIST = 6;

function describeValue(value: unknown): string {
  if (typeof value === "number") return formatNumber(value, 6);
  if (!Array.isArray(value)) return String(value);
  if (value.length > LONGEST_LIST) return `(${formatCount(value.length)} values)`;
  return value.map(describeValue).join(", ");
}

/** "Amplitude (nm RMS)" and 130 give "amplitude 130 nm RMS". A value of 0 or 1 by default is no news. */
function describeField({ path, title, fallback }: FieldOutline, object: object): string[] {
  const value = path
    .split(".")
    .reduce<unknown>((inner, name) => (inner as Record<string, unknown>)?.[name], object);
  const isNeutral = (value === 0 || value === 1) && String(value) === fallback;
  if (value === undefined || isNeutral || path === "name") return [];
  const [, words, unit = ""] = /^(.*?)(?: \((.*)\))?$/.exec(title) ?? [];
  const label = words.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase());
  return [`${label} ${describeValue(value)} ${unit}`.trim()];
}

function describeKind(kinds: KindOutline[], object: { kind: string }): string {
  const { title = object.kind, fields = [] } = kinds.find(({ kind }) => kind === object.kind) ?? {};
  const parts = fields.flatMap((field) => describeField(field, object));
  return parts.length > 0 ? `${title}: ${parts.join("; ")}` : title;
}

export function describeNoise(noise: Noise): string {
  const describePart = (part: NoisePart): string =>
    (part.name ? `${part.name}, ` : "") + describeKind(NOISE_KINDS, part);
  if (noise.kind !== "sum") return describePart(noise);
  return `${describeKind(NOISE_KINDS, noise)} (${noise.parts.map(describePart).join(") + (")})`;
}

export function describeDetector(detector: Detector): string {
  const prior = "prior" in detector && detector.prior;
  return (
    describeKind(DETECTOR_KINDS, detector) + (prior ? `; prior (${describeNoise(prior)})` : "")
  );
}
