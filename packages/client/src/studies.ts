import type {
  Page,
  StudyDocument,
  StudyInput,
  StudyItem,
  StudyManifest,
  StudyResults,
  SweepStatus,
} from "@fluxfloor/contracts";
import type { PageQuery } from "./pages.ts";
import type { Transport } from "./transport.ts";
import { pollUntilFinished, type WaitOptions } from "./wait-for-sweep.ts";

/** Each is as its twin among the routes of sweeps. */
export interface StudyRoutes {
  submitStudy(
    study: StudyInput,
    options?: { idempotencyKey?: string },
  ): Promise<{ id: string; status: SweepStatus }>;
  listStudies(
    query?: PageQuery & { search?: string; status?: SweepStatus },
  ): Promise<Page<StudyItem>>;
  getStudy(id: string): Promise<StudyDocument>;
  waitForStudy(id: string, options?: WaitOptions<StudyDocument>): Promise<StudyDocument>;
  getStudyResults(id: string): Promise<StudyResults>;
  getStudyManifest(id: string): Promise<StudyManifest>;
  cancelStudy(id: string): Promise<void>;
  deleteStudy(id: string): Promise<void>;
}

export function studyRoutes({ json, bytes }: Transport, signal?: AbortSignal): StudyRoutes {
  const studies = ["v1", "studies"];
  const getStudy = (id: string): Promise<StudyDocument> =>
    json({ path: [...studies, id], prompt: true });
  return {
    submitStudy(study, { idempotencyKey: key } = {}) {
      const headers = key ? { "idempotency-key": key } : undefined;
      return json({ method: "POST", path: studies, json: study, headers });
    },
    listStudies: (query) => json({ path: studies, query, prompt: true }),
    getStudy,
    waitForStudy: (id, options = {}) => pollUntilFinished(() => getStudy(id), options, signal),
    getStudyResults: (id) => json({ path: [...studies, id, "results"] }),
    getStudyManifest: (id) => json({ path: [...studies, id, "manifest"] }),
    cancelStudy: async (id) =>
      void (await bytes({ method: "POST", path: [...studies, id, "cancel"] })),
    deleteStudy: async (id) => void (await bytes({ method: "DELETE", path: [...studies, id] })),
  };
}
