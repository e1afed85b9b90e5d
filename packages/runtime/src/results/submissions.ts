import type {
  ObservationPlan,
  Page,
  Plan,
  Preparation,
  SubmissionKind,
  Submissions,
  SweepStatus,
} from "@fluxfloor/contracts";
import type { Receipt, Wire } from "@fluxfloor/contracts/rpc";
import { type Channel, callJson, downloadJson } from "./channel.ts";

export interface NewSubmission<P = object> {
  plan: P;
  /** What was submitted, before defaults. */
  request: unknown;
  /** Of the product. */
  version: string;
  numericalVersion: number;
  idempotency?: Wire.Idempotency;
  /** The uploaded versions that the plan pins, as name@digest. They must still exist. */
  uploads?: Wire.VersionQuery[];
}

export interface SubmissionsQuery extends Wire.PageQuery {
  /** Part of the name or of a sweep's instrument, or the start of the id. */
  search?: string;
  status?: SweepStatus;
  /** The id of the study whose sweeps are listed. Without it, studies' sweeps are left out. */
  study?: string;
}

interface Plans {
  sweep: { plan: Plan; preparation: Preparation | null };
  observation: { plan: ObservationPlan };
}

/** An observation's findings come with the key of the blob that holds its maps. */
type Results<K extends SubmissionKind> = Submissions[K]["results"] &
  (K extends "observation" ? { mapsKey: string } : unknown);

/** A call about a submission that does not exist fails as `not-found`, unless it says otherwise. */
export interface SubmissionCalls {
  /** Fails as `too-many-sweeps` or `idempotency-conflict`. */
  create(kind: SubmissionKind, submission: NewSubmission): Promise<Receipt>;
  /** The submission that a key already has, so that a repeated request is not planned again. */
  findByKey(kind: SubmissionKind, idempotency: Wire.Idempotency): Promise<Receipt | null>;
  get<K extends SubmissionKind>(kind: K, id: string): Promise<Submissions[K]["document"]>;
  /** Cheap enough to poll. Null where the submission is gone. */
  getStatus(kind: SubmissionKind, id: string): Promise<SweepStatus | null>;
  getPlan<K extends keyof Plans>(kind: K, id: string): Promise<Plans[K]>;
  /** Those so far. For an observation it fails as `conflict` until that has completed. */
  getResults<K extends SubmissionKind>(kind: K, id: string): Promise<Results<K>>;
  list<K extends SubmissionKind>(
    kind: K,
    query?: SubmissionsQuery,
  ): Promise<Page<Submissions[K]["item"]>>;
  /** Can be repeated. Fails as `conflict` where the submission has completed or failed. */
  cancel<K extends SubmissionKind>(kind: K, id: string): Promise<Submissions[K]["document"]>;
  /** Also stops it. Fails as `conflict` for a schedule's baseline, or a study's sweep. */
  delete(kind: SubmissionKind, id: string): Promise<unknown>;
}

export function toWireSubmission(
  kind: SubmissionKind,
  { plan, request, idempotency, uploads = [], ...versions }: NewSubmission,
): Wire.NewSubmission {
  const [planJson, requestJson] = [JSON.stringify(plan), JSON.stringify(request)];
  return { ...versions, kind, idempotency, uploads, planJson, requestJson };
}

export function submissionCalls(channel: Channel): SubmissionCalls {
  return {
    create: (kind, submission) =>
      callJson(channel, "createSubmission", toWireSubmission(kind, submission)),
    findByKey: (kind, idempotency) => callJson(channel, "findSubmission", { kind, idempotency }),
    get: (kind, id) => callJson(channel, "getSubmission", { kind, id }),
    getStatus: (kind, id) => callJson(channel, "getStatus", { kind, id }),
    getPlan: (kind, id) => callJson(channel, "getPlan", { kind, id }),
    getResults: (kind, id) => downloadJson(channel, "getResults", { kind, id }),
    list: (kind, { search, status, study, ...page } = {}) =>
      downloadJson(channel, "listSubmissions", { kind, search, status, study, page }),
    cancel: (kind, id) => callJson(channel, "cancelSubmission", { kind, id }),
    delete: (kind, id) => channel.call("deleteSubmission", { kind, id }),
  };
}
