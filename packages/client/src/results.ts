import type {
  AnalysisQuery,
  Angles,
  Budget,
  Cell,
  ContrastPoint,
  ExampleFrames,
  LimitsDocument,
  NoiseFloor,
  Rate,
  RawContrast,
  Regime,
  ResponseCheck,
  Roc,
  Scoring,
  ScoringOptions,
  SensitivityMap,
  Spectrum,
  StudyResults,
} from "@fluxfloor/contracts";
import { allItems } from "./pages.ts";
import type { Call, Query, Transport, Upload } from "./transport.ts";

/** Picks cells. A field that is left out, or null, matches any. */
export type CellQuery = Partial<Cell>;

type WithDefaults<T, K extends keyof T> = Omit<T, K> & Partial<Pick<T, K>>;

export interface ResultRoutes {
  getLimits(id: string): Promise<LimitsDocument>;
  getStudyResults(id: string): Promise<StudyResults>;
  /** Every page. */
  getRates(id: string, cells?: CellQuery): Promise<Rate[]>;
  /** Without a flux ratio, at the cell's limit. */
  getRoc(id: string, cell: CellQuery, fluxRatio?: number): Promise<Roc>;
  getContrastCurve(id: string): Promise<ContrastPoint[]>;
  getMap(id: string, detector?: string): Promise<SensitivityMap>;
  getMapFits(id: string, detector?: string): Promise<Uint8Array>;
  /** Of a visit's fixed filters. */
  getBudget(id: string, detector?: string): Promise<Budget>;
  /** The detector may be left out where the visit has one fixed filter. */
  getNoiseFloor(id: string, detector?: string): Promise<NoiseFloor>;
  /** The file that EXOSIMS reads for `ppFact`. */
  getNoiseFloorFits(id: string, detector?: string): Promise<Uint8Array>;
  getCsv(
    id: string,
    table: "limits" | "rates" | "contrast-curve" | "map" | "budget" | "noise-floor",
    cells?: CellQuery,
  ): Promise<Uint8Array>;
  /** Scores a cube of frames, or a form of files named `frames` and `reference`. */
  scoreFrames(id: string, cube: Upload | FormData, options?: ScoringOptions): Promise<Scoring>;
  getSpectrum(
    id: string,
    query: WithDefaults<AnalysisQuery<"spectrum">, "count">,
  ): Promise<Spectrum>;
  getFrames(id: string, query?: Partial<AnalysisQuery<"frames">>): Promise<ExampleFrames>;
  getResponseCheck(
    id: string,
    query?: Partial<AnalysisQuery<"response-check">>,
  ): Promise<ResponseCheck>;
  getRegime(id: string): Promise<Regime>;
  getRawContrast(id: string): Promise<RawContrast>;
  getAngles(id: string, query: WithDefaults<AnalysisQuery<"angles">, "subspace">): Promise<Angles>;
  /** One dataset as a ZIP of FITS files, with the `observation.yaml` that searches them. */
  getSimulation(id: string, query?: Partial<AnalysisQuery<"simulation">>): Promise<Uint8Array>;
  /** The matrix K, as a FITS or NPY file. */
  getProjection(
    id: string,
    query: WithDefaults<AnalysisQuery<"projection">, "format">,
  ): Promise<Uint8Array>;
}

/** Only the selectors, so that a whole limit can be passed as its cell. */
function selectors({ detector, separation, angleDeg, cutoff }: CellQuery = {}): Query {
  return { detector, separation, angleDeg, cutoff };
}

function route(id: string, step: string, query?: Query): Call {
  return { path: ["v1", "sweeps", id, step], query };
}

export function resultRoutes({ json, bytes }: Transport): ResultRoutes {
  return {
    getLimits: (id) => json(route(id, "limits")),
    getStudyResults: (id) => json({ path: ["v1", "studies", id, "results"] }),
    getRates: (id, cells) =>
      allItems((cursor) => json(route(id, "rates", { ...selectors(cells), cursor }))),
    getRoc: (id, cell, fluxRatio) => json(route(id, "roc", { ...selectors(cell), fluxRatio })),
    getContrastCurve: (id) => allItems((cursor) => json(route(id, "contrast-curve", { cursor }))),
    getMap: (id, detector) => json(route(id, "map", { detector })),
    getMapFits: (id, detector) => bytes(route(id, "map", { detector, format: "fits" })),
    getBudget: (id, detector) => json(route(id, "budget", { detector })),
    getNoiseFloor: (id, detector) => json(route(id, "noise-floor", { detector })),
    getNoiseFloorFits: (id, detector) =>
      bytes(route(id, "noise-floor", { detector, format: "fits" })),
    getCsv: (id, table, cells) => bytes(route(id, table, { ...selectors(cells), format: "csv" })),
    scoreFrames: (id, cube, options) =>
      json({ ...route(id, "observations", options), method: "POST", upload: cube }),
    getSpectrum: (id, query) => json(route(id, "spectrum", query)),
    getFrames: (id, query) => json(route(id, "frames", query)),
    getResponseCheck: (id, query) => json(route(id, "response-check", query)),
    getRegime: (id) => json(route(id, "regime")),
    getRawContrast: (id) => json(route(id, "raw-contrast")),
    getAngles: (id, query) => json(route(id, "angles", query)),
    getSimulation: (id, query) => bytes(route(id, "simulation", query)),
    getProjection: (id, query) => bytes(route(id, "projection", query)),
  };
}
