import type { Findings, FramesDocument, FramesQuery, ObservationMaps } from "@fluxfloor/contracts";
import type { Transport, Upload } from "./transport.ts";

/** Each is needed where the observation has several. */
type MapsQuery = Partial<Pick<ObservationMaps, "detector" | "cutoff">>;

/** An observation's frames and results. */
export interface ObservationRoutes {
  /** A FITS, NPY or NPZ file. An observation names it by the digest in the answer. */
  addFrames(file: Upload, options?: Partial<FramesQuery>): Promise<FramesDocument>;
  getUpload(digest: string): Promise<FramesDocument>;
  getFindings(id: string): Promise<Findings>;
  getObservationMaps(id: string, query?: MapsQuery): Promise<ObservationMaps>;
  getObservationFits(id: string, query?: MapsQuery): Promise<Uint8Array>;
}

export function observationRoutes({ json, bytes }: Transport): ObservationRoutes {
  const at = (...steps: string[]): string[] => ["v1", "observations", ...steps];
  return {
    getUpload: (digest) => json({ path: ["v1", "frames", digest] }),
    addFrames: (upload, query) => json({ method: "POST", path: ["v1", "frames"], query, upload }),
    getFindings: (id) => json({ path: at(id, "results") }),
    getObservationMaps: (id, query) => json({ path: at(id, "maps"), query }),
    getObservationFits: (id, query) =>
      bytes({ path: at(id, "maps"), query: { ...query, format: "fits" } }),
  };
}
