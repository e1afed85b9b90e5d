import type { NoisePart, Plan, SeriesSummary } from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import type { Loader } from "../instrument/loader.ts";
import type { Aberration } from "../instrument/optics.ts";
import type { ModeList } from "./modes.ts";
import type { PlannedSweep } from "./visit.ts";

/** A row for each frame, a column for each aberration, in units of that aberration's size. */
export type Draws = Matrix<Float32Array>;

export type SeriesRms = Pick<SeriesSummary, "nollModes" | "rmsNm">;

/** What the size of each mode's error depends on, beside the noise itself. */
export interface ModeContext extends ModeList {
  rmsOf(series: string): SeriesRms | undefined;
}

export interface CheckContext extends ModeList {
  catalogue: Catalogue;
  /** The instrument that the noise passes through. */
  instrument: string;
}

/** How many datasets a source holds, where that limits a sweep's statistics. */
export type RunCounts = Pick<Plan, "distinctRuns" | "independentRuns" | "rollPairs" | "warnings">;

/** Which dataset is drawn. */
export interface DrawKey {
  seed: number;
  dataset: number;
}

/** Where the wavefront error of frames comes from: one for each `kind` of noise. */
export interface FrameSource<Spec extends NoisePart, Data> {
  /** Reports each field that does not fit the instrument, by its path within the noise. */
  check(noise: Spec, context: CheckContext, report: Report): void;
  /** Where its datasets are finite: checks that it holds the sweep's. Paths are the sweep's. */
  countRuns?(
    noise: Spec,
    sweep: PlannedSweep,
    catalogue: Catalogue,
    report: Report,
  ): RunCounts | undefined;
  /** What ties one frame to the next, such as "a series"; null where frames are independent. */
  dependence(noise: Spec): string | null;
  /** σ_j for the modes j = 1, 2, …: all that a covariance needs to know. */
  deviationsNm(noise: Spec, context: ModeContext): Float64Array;
  /** The phase aberrations that are drawn, and plain data for drawing them. */
  compile(
    noise: Spec,
    context: ModeContext & { plan: Plan; load: Loader },
  ): { aberrations: Aberration[]; data: Data };
  /** Fills a row for each of a dataset's frames of the target, and of the reference star. */
  draw(data: Data, key: DrawKey, out: Draws[]): void;
}
