import type { Client } from "@fluxfloor/client";
import type { Page, SweepItem, SweepStatus } from "@fluxfloor/contracts";

/** What sweeps, studies and observations have in common. */
export type Submission = Pick<SweepItem, "id" | "name" | "status" | "error"> &
  Partial<Pick<SweepItem, "studyId">>;

export type ListQuery = { search?: string; status?: SweepStatus; study?: string };

export interface SubmissionKind<Document = Submission, Item = Submission> {
  noun: string;
  /** The first step of its addresses, which is also the noun's plural. */
  section: string;
  /** The address of the form that runs one again. */
  form?: string[];
  /** What is deleted with one. */
  belongings: string;
  get(client: Client, id: string): Promise<Document>;
  list(client: Client, query: ListQuery & { cursor?: string; limit: number }): Promise<Page<Item>>;
  cancel(client: Client, id: string): Promise<void>;
  remove(client: Client, id: string): Promise<void>;
}

export const SWEEP = {
  noun: "Sweep",
  section: "sweeps",
  form: ["new"],
  belongings: "all its results",
  get: (client, id) => client.getSweep(id),
  list: (client, query) => client.listSweeps(query),
  cancel: (client, id) => client.cancelSweep(id),
  remove: (client, id) => client.deleteSweep(id),
} satisfies SubmissionKind;

export const STUDY = {
  noun: "Study",
  section: "studies",
  form: ["studies", "new"],
  belongings: "all its sweeps",
  get: (client, id) => client.getStudy(id),
  list: (client, query) => client.listStudies(query),
  cancel: (client, id) => client.cancelStudy(id),
  remove: (client, id) => client.deleteStudy(id),
} satisfies SubmissionKind;

export const OBSERVATION = {
  noun: "Observation",
  section: "observations",
  belongings: "its frames and results",
  get: (client, id) => client.getObservation(id),
  list: (client, query) => client.listObservations(query),
  cancel: (client, id) => client.cancelObservation(id),
  remove: (client, id) => client.deleteObservation(id),
} satisfies SubmissionKind;

export function titleOf({ noun }: SubmissionKind, { name, id }: Submission): string {
  return name ?? `${noun} ${id.slice(0, 8)}`;
}
