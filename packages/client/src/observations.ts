import type {
  Findings,
  FramesDocument,
  ObservationDocument,
  ObservationInput,
  ObservationManifest,
  ObservationMaps,
  Page,
} from "@fluxfloor/contracts";
import type { PageQuery } from "./pages.ts";
import type { Transport, Upload } from "./transport.ts";
import { pollUntilFinished, type WaitOptions } from "./wait-for-sweep.ts";

/** Each is needed where the observation has several. */
type MapsQuery = Partial<Pick<ObservationMaps, "detector" | "cutoff">>;

export interface ObservationRoutes {
  /** A FITS, NPY or NPZ file. An observation names it by the digest in the answer. */
  addFrames(file: Upload, options?: { extension?: string }): Promise<FramesDocument>;
  submitObservation(
    observation: ObservationInput,
    options?: { idempotencyKey?: string },
  ): Promise<Pick<ObservationDocument, "id" | "status">>;
  /** One page, newest first. */
  listObservations(query?: PageQuery & { search?: string }): Promise<Page<ObservationDocument>>;
  getObservation(id: string): Promise<ObservationDocument>;
  /** Resolves when it is completed, failed or cancelled: look at its `status`. */
  waitForObservation(
    id: string,
    options?: WaitOptions<ObservationDocument>,
  ): Promise<ObservationDocument>;
  getFindings(id: string): Promise<Findings>;
  getObservationMaps(id: string, query?: MapsQuery): Promise<ObservationMaps>;
  getObservationFits(id: string, query?: MapsQuery): Promise<Uint8Array>;
  getObservationManifest(id: string): Promise<ObservationManifest>;
  cancelObservation(id: string): Promise<void>;
  deleteObservation(id: string): Promise<void>;
}

export function observationRoutes(
  { json, bytes }: Transport,
  signal?: AbortSignal,
): ObservationRoutes {
  const at = (...steps: string[]): string[] => ["v1", "observations", ...steps];
  const getObservation = (id: string): Promise<ObservationDocument> =>
    json({ path: at(id), prompt: true });
  return {
    addFrames: (upload, query) => json({ method: "POST", path: ["v1", "frames"], query, upload }),
    submitObservation: (observation, { idempotencyKey: key } = {}) =>
      json({
        method: "POST",
        path: at(),
        json: observation,
        headers: key ? { "idempotency-key": key } : {},
      }),
    listObservations: (query) => json({ path: at(), query, prompt: true }),
    getObservation,
    waitForObservation: (id, options = {}) =>
      pollUntilFinished(() => getObservation(id), options, signal),
    getFindings: (id) => json({ path: at(id, "results") }),
    getObservationMaps: (id, query) => json({ path: at(id, "maps"), query }),
    getObservationFits: (id, query) =>
      bytes({ path: at(id, "maps"), query: { ...query, format: "fits" } }),
    getObservationManifest: (id) => json({ path: at(id, "manifest") }),
    cancelObservation: async (id) => void (await bytes({ method: "POST", path: at(id, "cancel") })),
    deleteObservation: async (id) => void (await bytes({ method: "DELETE", path: at(id) })),
  };
}
