import { createHash } from "node:crypto";
import type {
  Detector,
  DetectorInput,
  Instrument,
  InstrumentSummary,
  Noise,
  Photons,
  Plan,
  Visit,
  Warning,
} from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import type { Loader } from "../instrument/loader.ts";
import type { DatasetRange } from "../sources/datasets.ts";
import type { ModeList } from "../sources/modes.ts";
import type { Place } from "../sources/regime.ts";
import type { Scene } from "../sources/scene.ts";
import type { PlannedSweep } from "../sources/visit.ts";
import { NUMERICAL_VERSION } from "../version.ts";
import type { Cost, Sizes } from "./cost.ts";
import type { BlockView, Projectors } from "./shared/block-view.ts";
import type { TermSink } from "./shared/terms.ts";
import type { ClockedSearch, VisitContext, VisitWeights } from "./visit/types.ts";

type Kind = Detector["kind"];
type InputOf<K extends Kind> = Extract<DetectorInput, { kind: K }>;
type DetectorOf<K extends Kind> = Extract<Detector, { kind: K }>;

export interface Model extends InstrumentSummary {
  name: string;
}

/** The frames that a detector will get, simulated or real. */
export interface ResolveContext {
  catalogue: Catalogue;
  /** The stored instrument that the detector believes in. Real frames may come with only a PSF. */
  model: Model | undefined;
  /** Of the dark hole. */
  pixels: number;
  references: number;
  /** Some roll has more than one frame. */
  hasScatter: boolean;
  /** The frames have times, and a wavefront sensor's readings. */
  hasClock: boolean;
  hasSensor: boolean;
  maxBasisPixels: number;
  /** Where simulated frames come from. Real frames have none. */
  truth?: ModeList & { sweep: PlannedSweep };
}

export interface Resolved<K extends Kind = Kind> {
  detector: DetectorOf<K>;
  /** How many a frame has at cutoff 0. */
  observables: number;
  /** The side of the largest square matrix that preparing it forms; 0 for none. */
  matrixPixels: number;
}

/** Something costly that sweeps share. Its recipe is all that it depends on. */
export interface Artifact<Recipe> {
  recipe: Recipe;
  label: string;
}

export interface CompileContext {
  plan: Plan;
  load: Loader;
  scene: Scene;
  observables: number;
  /** x, the PSFs that the detector believes in: a row for each companion. */
  expected: Matrix;
  /** x′, the true ones, where the sweep stores b′. */
  injected: Matrix | null;
  /** A detector that works in a basis puts its projector here, unless another has. */
  projectors: Projectors;
}

export interface ReviewContext {
  plan: Plan;
  /** The sweep's first dataset, or as many as hold this many frames. */
  sample(frames?: number): BlockView;
  place(): Place;
}

/** A detector as threads get it: plain data, which is never written to. */
export interface Step {
  /** The key of the projector that it reads, or null. Steps of one basis share its products. */
  basis: string | null;
}

/** a = w·y and b = w·x on the pixels, both divided by the pixels' mean σ² where that is pooled. */
export interface Filter {
  /** w, which is x where σ is pooled. */
  weights: Float64Array;
  pooled: boolean;
}

/** A linear map W to coordinates in which the noise is taken as even. Rows are images. */
export interface Whitener {
  whiten(images: Matrix): Matrix;
  /** Wᵀ, back to the pixels. */
  weights(whitened: Matrix): Matrix;
}

/** The frames of one visit, and the model as those frames show it. */
export interface WhiteningContext {
  /** The high pass, which the frames have been through. */
  filter(images: Matrix): Matrix;
  /** The target's frames at each roll. */
  rolls(): Matrix[];
  references(): Matrix;
  /** A stored instrument, and its indices of the frames' pixels. */
  model(): { instrument: Instrument; pixels: Int32Array; load: Loader };
  photons: Photons | null;
  /** With telemetry: the sensed Noll modes, and the sensor's error in one hour. */
  sensor?: { modes: number[]; errorNm: number };
}

/** A simulated visit's frames. The detector's artifact stands for the model. */
export interface SimulatedContext extends Pick<WhiteningContext, "rolls" | "references"> {
  artifact: unknown;
  /** The frame's index of each dark-hole pixel. */
  pixels: Int32Array;
  /** A σ² up to this is rounding. */
  leastVariance: number;
}

/** A way of processing frames, in sweeps and observations: one for each `kind` of detector. */
export interface DetectorKind<K extends Kind, S extends Step, Recipe = never> {
  defaultName(input: InputOf<K>): string;
  /** Checks it and fills in its defaults. Paths are within the detector. */
  resolve(
    input: InputOf<K> & { name: string },
    context: ResolveContext,
    report: Report,
  ): Resolved<K>;
  /** How many reference frames it needs; 0 where it reads none. */
  fewestReferences(input: InputOf<K>): number;
  /** How it weighs the pixels of one visit's frames. */
  whitener(detector: DetectorOf<K>, context: WhiteningContext | SimulatedContext): Whitener;
  /** Where it weighs frames and pixels together in a visit with a clock, in place of its whitener. */
  clocked?: {
    weights(detector: DetectorOf<K>, context: VisitContext): VisitWeights;
    /** For real frames. Null where its prior has no clock. */
    observe(detector: DetectorOf<K>, visit: Visit, context: WhiteningContext): ClockedSearch | null;
  };
  /** Whether it reads the model's field or sensitivity, and the noise that it believes in. */
  knowledge(input: InputOf<K>): { model: boolean; prior?: Noise | "truth" };
  /** ν, by which Δχ² is reduced, where this many observables are kept. */
  degrees(kept: number): number;
  cost(detector: DetectorOf<K>, sizes: Sizes): Cost;
  /** What must be built before it is compiled. `artifactKey` of the recipe loads it. */
  artifact?(detector: DetectorOf<K>, plan: Plan): Artifact<Recipe> | null;
  build?(recipe: Recipe, load: Loader): unknown;
  /** That of its response, from its artifact. */
  rank?(artifact: unknown): number;
  /** For a sweep without a clock. One with a clock needs only the whitener. */
  compile(detector: DetectorOf<K>, context: CompileContext): { step: S; rank?: number };
  /** Where its settings do not suit its response's rank. */
  warnings?(detector: DetectorOf<K>, rank: number | null): Warning[];
  /** What a sample of the frames says of its limits. It runs once, for a sweep without a clock. */
  review(detector: DetectorOf<K>, step: S, context: ReviewContext): Warning[];
  score(step: S, block: BlockView, sink: TermSink): void;
  /** Where it is a fixed filter for this companion, whose photons then need no frames. */
  filter?(step: S, companion: number): Filter | null;
  /** Draws the terms of every companion without frames, where the kind allows direct sampling. */
  drawTerms?(step: S, scene: Scene, range: DatasetRange, sink: TermSink): void;
}

/** A database may hand JSON back with its keys in another order. */
function sortKeys(_: string, value: unknown): unknown {
  if (!value || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function artifactKey(recipe: unknown): string {
  const text = JSON.stringify([NUMERICAL_VERSION, recipe], sortKeys);
  return createHash("sha256").update(text).digest("hex");
}
