// What the schemas do not say about showing a field. A field that is not listed here is shown too.
import { type FramesQuery, type Steps, TELESCOPES, VISITS } from "@fluxfloor/contracts";
import { type Notation, VALUES } from "./notations.ts";
import type { Values } from "./values.ts";

export type OwnControl =
  | "instrument"
  | "series"
  | "files"
  | "angles"
  | "sweepField"
  | "psfPositions"
  | "presetCycle"
  | "targetsFile";

export interface FieldStyle {
  /** In place of the schema's title, description and default. */
  label?: string;
  hint?: string;
  fallback?: string;
  /** Folded away while it is empty. */
  isRare?: boolean;
  isWide?: boolean;
  /** It means nothing beside the other values, so it is shown only if it is set. */
  isUnused?: boolean;
  /** Another control shows it. */
  isHidden?: boolean;
  notation?: Notation;
  /** In place of a line of text. */
  control?: OwnControl;
  /** For a field of files: how the server takes them, and where a file of the request has their extension or unit. */
  upload?: { as?: FramesQuery["as"]; option?: Steps; hasRolls?: boolean };
  /** Shown above the fields of a group. */
  aid?: OwnControl;
  /** An object's fields stand among its neighbours, with no frame. */
  isFlat?: boolean;
  /** An object's fields in cards, by legend. */
  sections?: Record<string, string[]>;
  /** The label of the choice among variants, and of each variant by its key. */
  choice?: string;
  variants?: Record<string, string>;
  /** Fields of which the object takes exactly one. */
  oneOf?: string[];
  /** The values of each preset. */
  presets?: Record<string, object>;
  /** What one item of a list is called. */
  noun?: string;
  /** The order of a list's items matters. */
  isOrdered?: boolean;
}

type Styles = Record<string, FieldStyle | ((sweep: Values) => FieldStyle)>;

const RARE = { isRare: true };
const withoutVisit =
  (style: FieldStyle) =>
  (sweep: Values): FieldStyle => ({ ...style, isUnused: sweep.visit !== undefined });
const forVisits =
  (style: FieldStyle = {}) =>
  (sweep: Values): FieldStyle => ({ ...style, isRare: sweep.visit === undefined });
const ANGLE = "From +column towards +row";

const SWEEP: Styles = {
  sweep: {
    isFlat: true,
    sections: {
      Sweep: ["name", "instrument", "framesPerDataset", "referenceFrames"],
      "Telescope and star": ["exposure", "rollDeg", "telescope", "photons", "badPixels"],
      Visit: ["visit"],
      "Wavefront error": ["noise"],
      Companions: ["companions"],
      "Target and Monte Carlo": [
        "target",
        "precision",
        "datasets",
        "seed",
        "sampling",
        "batchSize",
        "fluxRatios",
      ],
      Detectors: ["detectors"],
    },
  },
  "sweep.name": { label: "Sweep name", hint: "" },
  instrument: { control: "instrument", hint: "" },
  framesPerDataset: withoutVisit({ label: "Frames in a dataset" }),
  referenceFrames: withoutVisit({ hint: "For KLIP and the learned detector" }),
  telescope: { isFlat: true, choice: "Telescope", presets: TELESCOPES },
  exposure: { isFlat: true },
  starMagnitude: { label: "Star's magnitude", hint: "V for roman-band-1" },
  "exposure.hours": { label: "Exposure (hours)", hint: "On the target, in all" },
  "sweep.rollDeg": withoutVisit({ hint: "Between the two halves of the frames" }),
  photons: withoutVisit({
    ...RARE,
    label: "Photons and camera noise, in place of an exposure",
    hint: "",
  }),
  peakPerFrame: { label: "Star's peak" },
  backgroundPerFrame: { label: "Background" },
  badPixels: { ...RARE, hint: "Row and column from 0, as in 12, 30; 14, 31" },

  visit: {
    presets: VISITS,
    aid: "presetCycle",
    choice: "Visit",
    hint: "The order and length of the looks at the target and at a reference star. Without a visit, the wavefront error changes once a frame, however long a frame is.",
  },
  cycle: { noun: "Step", isOrdered: true },
  "cycle.star": { hint: "" },
  "cycle.rollDeg": { hint: "" },
  "cycle.hours": { hint: "" },
  "visit.telemetry": { ...RARE, label: "Telemetry from a wavefront sensor" },

  timescaleHours: forVisits({
    hint: "The error wanders. Give this, a ramp, or what it is drawn for",
  }),
  rampHours: forVisits({ hint: "It grows from 0, to its RMS after this time" }),
  per: forVisits({ hint: "It is still, and differs between stars or rolls", fallback: "neither" }),
  timeUnit: forVisits(),
  "noise.name": RARE,
  "prior.name": RARE,
  scale: RARE,
  "noise.diameterM": { ...RARE, label: "Diameter (m)" },
  "parts.diameterM": { ...RARE, label: "Diameter (m)" },
  noise: { label: "Wavefront error", hint: "" },
  prior: {
    ...RARE,
    label: "Prior: the wavefront error that it believes in",
    fallback: "the default",
  },
  series: { control: "series", hint: "Upload one under Instruments." },
  firstMode: RARE,
  onlyModes: RARE,
  correlation: withoutVisit(RARE),
  amplitudeErrors: { ...RARE, isFlat: true },

  companions: {
    hint: "",
    aid: "psfPositions",
    choice: "Look for them",
    oneOf: ["separations", "separationsMas"],
    variants: {
      list: "at positions",
      separations: "on a curve, in λ/D",
      separationsMas: "on a curve, in mas",
      all: "at every position that has a PSF",
    },
  },
  separation: { label: "Separation (λ/D)", hint: "" },
  "companions.separationMas": { label: "Or separation (mas)", hint: "Needs a telescope" },
  "companions.angleDeg": { hint: ANGLE },
  separations: { label: "Separations (λ/D)", isFlat: true },
  separationsMas: { label: "Separations (mas)", isFlat: true },
  anglesDeg: { hint: ANGLE },

  target: { isFlat: true },
  fpr: { label: "False positive rate", hint: "" },
  tpr: { label: "True positive rate", hint: "" },
  precision: { hint: "0.05 runs until every limit is within ±5%" },
  datasets: ({ precision, sampling }) =>
    precision === undefined
      ? { hint: "Simulated observations", fallback: sampling === "recombined" ? "16000" : "1000" }
      : { hint: "The most that may run", fallback: "up to a million" },
  seed: { fallback: "drawn" },
  sampling: {
    ...RARE,
    fallback: "automatic",
    hint: "Frames, or with a precision the fastest that is valid",
  },
  batchSize: { ...RARE, label: "Datasets in a batch", hint: "", fallback: "automatic" },
  fluxRatios: {
    ...RARE,
    fallback: "automatic",
    hint: "Where rates are tabulated. The limits do not depend on them.",
  },

  "sweep.detectors": {
    hint: "A detector is a way to process the frames. With none listed, the sweep takes the default ones. In a list, 0..50 is each number from 0 to 50. Cutoffs may also be the word all.",
  },
  model: { ...RARE, control: "instrument" },
  amplitudeModes: RARE,
  region: RARE,
  klipComponents: RARE,
  floor: RARE,
  priorFrames: RARE,
  "detectors.telemetry": RARE,
};

const STUDY: Styles = {
  study: {
    sections: {
      Study: ["name"],
      Targets: ["targets"],
      Vary: ["vary"],
      Solve: ["solve"],
      Sweep: ["sweep"],
    },
  },
  "study.name": { label: "Study name", hint: "", isWide: true },
  targets: {
    aid: "targetsFile",
    hint: "A row for each planet. Each gets the hours that reach its flux ratio, unless Solve names another field.",
  },
  "targets.name": { hint: "", fallback: "" },
  "targets.starMagnitude": { label: "Magnitude", hint: "" },
  "targets.separationMas": { hint: "" },
  "targets.fluxRatio": { hint: "" },
  "targets.separation": { label: "Or λ/D", hint: "" },
  "targets.deltaMag": { label: "Or Δmag", hint: "" },
  "targets.angleDeg": { hint: "" },
  vary: {
    noun: "Field",
    hint: "Every combination is run, with the same seed. In the sweep below, a field that is varied or solved for may be left empty.",
  },
  "vary.path": { label: "Field", control: "sweepField", isWide: true },
  "vary.values": {
    notation: VALUES,
    isWide: true,
    hint: "3, 5, 7 or 2..15 or 1 to 100 in 5 steps (in equal ratios) or in 5 even steps",
  },
  solve: { hint: "Finds the value that gives a limit. Leave it empty to get the limits." },
  "solve.for": { label: "Solve for", hint: "", control: "sweepField", isWide: true },
  "solve.fluxRatio": { label: "Flux ratio to reach" },
  "solve.from": { label: "Search from" },
  "solve.to": { label: "Search to" },
};

const SCHEDULE: Styles = {
  schedule: { sections: { Schedule: ["name", "cron", "timezone", "tolerance"], Sweep: ["sweep"] } },
  "schedule.name": { label: "Schedule name" },
  cron: { label: "When, as cron", hint: "Minute, hour, day, month and weekday" },
  timezone: { label: "Time zone" },
};

const OBSERVATION: Styles = {
  observation: {
    sections: {
      Observation: ["name", "starPeak"],
      Frames: [
        "frames",
        "filter",
        "targetName",
        "science",
        "reference",
        "rollDeg",
        "derotateDeg",
        "telemetry",
      ],
      "Their instrument": ["instrument", "center", "masPerLambdaD"],
      "The search": ["highPassLambdaD", "align", "target"],
      Detectors: ["detectors"],
      "Known companions": ["known"],
    },
  },
  "observation.name": { hint: "" },
  "observation.extension": { isHidden: true },
  psfExtension: { isHidden: true },
  "telemetry.unit": { isHidden: true },
  frames: ({ science }) => ({
    label: "Files with headers",
    hint: "JWST or Roman files of both stars, which their headers sort. Other files go below.",
    control: "files",
    upload: { as: "any", option: ["extension"] },
    isUnused: science !== undefined,
  }),
  filter: RARE,
  targetName: RARE,
  science: ({ frames }) => ({
    label: "Science frames",
    hint: "FITS, NPY or NPZ: a cube, one for each roll, or single frames. The first roll's come first.",
    control: "files",
    upload: { option: ["extension"], hasRolls: true },
    isUnused: frames !== undefined,
  }),
  reference: ({ frames }) => ({
    label: "Reference frames",
    control: "files",
    upload: { option: ["extension"] },
    isUnused: frames !== undefined,
  }),
  derotateDeg: ({ frames }) => ({
    isRare: frames !== undefined,
    label: "Or an angle for each frame (degrees)",
    control: "angles",
    upload: { as: "angles" },
  }),
  "observation.telemetry": { ...RARE, label: "Telemetry from a wavefront sensor" },
  "telemetry.table": {
    control: "files",
    upload: { as: "telemetry", option: ["telemetry", "unit"] },
  },
  "observation.center": ({ instrument }) => ({
    label: "Star's row, column",
    hint: "In the frames, from 0",
    isUnused: typeof instrument !== "string",
  }),
  starPeak: { label: "Star's peak", fallback: "1, for contrast" },
  "observation.rollDeg": ({ frames }) => ({
    fallback: "from the WCS, or none",
    isRare: frames !== undefined,
  }),
  "observation.instrument": {
    control: "instrument",
    isFlat: true,
    choice: "Described by",
    variants: { single: "a stored instrument", own: "one PSF image" },
  },
  psf: { control: "files", upload: { option: ["instrument", "psfExtension"] } },
  center: { label: "Star's row, column" },
  psfCenter: { ...RARE, label: "PSF's row, column" },
  pixelsPerLambdaD: { label: "Pixels per λ/D" },
  masPerPixel: { label: "Mas per pixel" },
  masPerLambdaD: ({ instrument }) => ({
    label: "Mas per λ/D",
    isUnused: typeof instrument !== "string",
  }),
  darkHole: { isFlat: true },
  innerLambdaD: { label: "Inner edge (λ/D)" },
  outerLambdaD: { label: "Outer edge (λ/D)" },
  "instrument.throughput": {
    hint: "Pairs of λ/D and the share of the PSF's peak left there, as in 3, 0.5; 5, 1",
  },
  "observation.detectors": { hint: "With none listed, the search is raw, with a pooled σ." },
  "observation.detectors.klipComponents": {},
  "observation.detectors.modelError": { isUnused: true },
  "observation.detectors.model": { isUnused: true },
  known: { label: "Known companions", noun: "Known companion" },
};

const STYLES = new Map(Object.entries({ ...SWEEP, ...STUDY, ...SCHEDULE, ...OBSERVATION }));

/** A style's key is the end of a path, without indices. The longest key that fits holds. */
export function styleOf(steps: Steps, sweep: Values): FieldStyle {
  if (typeof steps.at(-1) === "number") return {};
  const names = steps.filter((step) => typeof step === "string");
  const style = names.map((_, from) => STYLES.get(names.slice(from).join("."))).find(Boolean) ?? {};
  return typeof style === "function" ? style(sweep) : style;
}
