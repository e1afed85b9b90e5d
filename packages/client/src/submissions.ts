// What a client does alike with a sweep, a study and an observation.
import type * as api from "@fluxfloor/contracts";
import { COLLECTIONS } from "@fluxfloor/contracts";
import type { PageQuery } from "./pages.ts";
import type { Transport } from "./transport.ts";
import { pollUntilFinished, type WaitOptions } from "./wait.ts";

/** The documents of each kind of submission. */
export type Submission = api.Submissions & {
  sweep: { input: api.SweepInput; manifest: api.Manifest };
  study: { input: api.StudyInput; manifest: api.StudyManifest };
  observation: { input: api.ObservationInput; manifest: api.ObservationManifest };
};
export type SubmissionKind = api.SubmissionKind;

/** The routes that every kind of submission has. */
export interface Life<K extends SubmissionKind> {
  /** Sending the same key again returns the first submission, so a lost answer is safe to retry. */
  submit(
    input: Submission[K]["input"],
    options?: { idempotencyKey?: string },
  ): Promise<{ id: string; status: api.SweepStatus }>;
  /** One page, newest first. `study` picks the sweeps of one study. */
  list(
    query?: PageQuery & { search?: string; status?: api.SweepStatus; study?: string },
  ): Promise<api.Page<Submission[K]["item"]>>;
  get(id: string): Promise<Submission[K]["document"]>;
  /** Resolves when the submission is completed, failed or cancelled: look at its `status`. */
  wait(
    id: string,
    options?: WaitOptions<Submission[K]["document"]>,
  ): Promise<Submission[K]["document"]>;
  manifest(id: string): Promise<Submission[K]["manifest"]>;
  cancel(id: string): Promise<void>;
  delete(id: string): Promise<void>;
}

type Named<K extends SubmissionKind> = {
  [Verb in "submit" | "get" | "cancel" | "delete" as `${Verb}${Capitalize<K>}`]: Life<K>[Verb];
} & Record<`waitFor${Capitalize<K>}`, Life<K>["wait"]>;

/** `submissions.study.submit` is also `submitStudy`, and so for each route and kind. */
export interface SubmissionRoutes extends Named<"sweep">, Named<"study">, Named<"observation"> {
  submissions: { [K in SubmissionKind]: Life<K> };
  listSweeps: Life<"sweep">["list"];
  listStudies: Life<"study">["list"];
  listObservations: Life<"observation">["list"];
  getManifest: Life<"sweep">["manifest"];
  getStudyManifest: Life<"study">["manifest"];
  getObservationManifest: Life<"observation">["manifest"];
}

function named<K extends SubmissionKind>(name: Capitalize<K>, life: Life<K>): Named<K> {
  const verbs = ["submit", "get", "cancel", "delete"] as const;
  const routes = verbs.map((verb) => [verb + name, life[verb]]);
  return Object.fromEntries([...routes, [`waitFor${name}`, life.wait]]);
}

export function submissionRoutes(
  { json, bytes }: Transport,
  signal?: AbortSignal,
): SubmissionRoutes {
  function lifeAt<K extends SubmissionKind>(kind: K): Life<K> {
    const at = (...steps: string[]): string[] => ["v1", COLLECTIONS[kind], ...steps];
    const get: Life<K>["get"] = (id) => json({ path: at(id), prompt: true });
    return {
      submit(input, { idempotencyKey: key } = {}) {
        const headers = key ? { "idempotency-key": key } : undefined;
        return json({ method: "POST", path: at(), json: input, headers });
      },
      list: (query) => json({ path: at(), query, prompt: true }),
      get,
      wait: (id, options = {}) => pollUntilFinished(() => get(id), options, signal),
      manifest: (id) => json({ path: at(id, "manifest") }),
      cancel: async (id) => void (await bytes({ method: "POST", path: at(id, "cancel") })),
      delete: async (id) => void (await bytes({ method: "DELETE", path: at(id) })),
    };
  }
  const sweep = lifeAt("sweep");
  const study = lifeAt("study");
  const observation = lifeAt("observation");
  return {
    submissions: { sweep, study, observation },
    ...named("Sweep", sweep),
    ...named("Study", study),
    ...named("Observation", observation),
    listSweeps: sweep.list,
    listStudies: study.list,
    listObservations: observation.list,
    getManifest: sweep.manifest,
    getStudyManifest: study.manifest,
    getObservationManifest: observation.manifest,
  };
}
