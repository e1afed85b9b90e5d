import type {
  Image,
  ImportOptions,
  InstrumentDocument,
  SeriesDocument,
  SeriesOptions,
  TargetTable,
} from "@fluxfloor/contracts";
import { allItems } from "./pages.ts";
import type { Transport, Upload } from "./transport.ts";

export interface InstrumentImages {
  frame: Image;
  darkHole: Image;
}

/** A `reference` is a name, for the newest version, or name@digest. */
export interface InputRoutes {
  addInstrument(name: string, file: Upload, options?: ImportOptions): Promise<InstrumentDocument>;
  listInstruments(): Promise<InstrumentDocument[]>;
  getInstrument(reference: string): Promise<InstrumentDocument>;
  getInstrumentImages(reference: string): Promise<InstrumentImages>;
  getInstrumentFile(reference: string, format: "npz" | "fits"): Promise<Uint8Array>;
  /** A name takes all its versions with it. Fails as `conflict` while one is in use. */
  deleteInstrument(reference: string): Promise<void>;
  addSeries(name: string, file: Upload, options: SeriesOptions): Promise<SeriesDocument>;
  listSeries(): Promise<SeriesDocument[]>;
  getSeries(reference: string): Promise<SeriesDocument>;
  deleteSeries(reference: string): Promise<void>;
  /** The rows of a CSV or ECSV file, for a study's `targets`. Nothing is stored. */
  readTargets(file: Upload): Promise<TargetTable>;
}

export function inputRoutes({ json, bytes }: Transport): InputRoutes {
  const instruments = ["v1", "instruments"];
  const series = ["v1", "series"];
  return {
    addInstrument: (name, upload, options) =>
      json({ method: "POST", path: instruments, query: { ...options, name }, upload }),
    listInstruments: () => allItems((cursor) => json({ path: instruments, query: { cursor } })),
    getInstrument: (reference) => json({ path: [...instruments, reference] }),
    getInstrumentImages: (reference) => json({ path: [...instruments, reference, "image"] }),
    getInstrumentFile: (reference, format) =>
      bytes({ path: [...instruments, reference, "file"], query: { format } }),
    deleteInstrument: async (reference) =>
      void (await bytes({ method: "DELETE", path: [...instruments, reference] })),
    addSeries: (name, upload, options) =>
      json({ method: "POST", path: series, query: { ...options, name }, upload }),
    readTargets: (upload) => json({ method: "POST", path: ["v1", "targets"], upload }),
    listSeries: () => allItems((cursor) => json({ path: series, query: { cursor } })),
    getSeries: (reference) => json({ path: [...series, reference] }),
    deleteSeries: async (reference) =>
      void (await bytes({ method: "DELETE", path: [...series, reference] })),
  };
}
