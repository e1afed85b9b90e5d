import { Metadata, type ServiceError, type StatusObject, status } from "@grpc/grpc-js";
import { type ErrorCode, FluxfloorError, fromProblem, toProblem } from "./errors.ts";
import type * as Wire from "./generated/fluxfloor/v1/results.ts";
import { ResultsService } from "./generated/fluxfloor/v1/results.ts";
import type { SubmissionJob } from "./jobs.ts";
import type { SweepStatus } from "./resources.ts";
import type { Run } from "./schedule.ts";

export type { Wire };
export { ResultsService };

export type Method = keyof ResultsService;
export type RequestOf<M extends Method> = ReturnType<ResultsService[M]["requestDeserialize"]>;
export type ResponseOf<M extends Method> = ReturnType<ResultsService[M]["responseDeserialize"]>;

export type VersionKind = "instrument" | "series";
/** `analysis` is whatever serves one request: its answer, or the frames that came with it. */
export type BlobKind = VersionKind | "artifact" | "analysis" | "frames" | "maps";
export type ClaimState = "stored" | "claimed" | "busy";

export interface Receipt {
  id: string;
  status: SweepStatus;
  /** False where the idempotency key already had its submission. */
  created: boolean;
  /** Its first jobs, to enqueue. */
  jobs: SubmissionJob[];
}

/** A verdict that nobody has been told of yet. */
export interface Notice {
  id: number;
  schedule: string;
  run: Run;
}

export const CHUNK_BYTES = 1 << 20;

/** Arrays cross in chunks. This bounds the rest, of which a plan of many cutoffs is the largest. */
export const MESSAGE_LIMITS = {
  "grpc.max_receive_message_length": 64 << 20,
  "grpc.max_send_message_length": 64 << 20,
};

export function* chunksOf(array: ArrayBufferView): Generator<Uint8Array> {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    yield bytes.subarray(start, start + CHUNK_BYTES);
  }
}

const PROBLEM_TRAILER = "problem-bin";
const LONGEST_DETAIL = 2000;

const STATUSES: Partial<Record<ErrorCode, status>> = {
  unauthorized: status.UNAUTHENTICATED,
  "not-found": status.NOT_FOUND,
  conflict: status.FAILED_PRECONDITION,
  "idempotency-conflict": status.ALREADY_EXISTS,
  "too-many-sweeps": status.RESOURCE_EXHAUSTED,
  "storage-full": status.RESOURCE_EXHAUSTED,
  unavailable: status.UNAVAILABLE,
  internal: status.INTERNAL,
};

export function toStatus(error: unknown): StatusObject {
  const problem = toProblem(error);
  const detail = problem.detail.slice(0, LONGEST_DETAIL);
  const trailer = JSON.stringify({ ...problem, detail, errors: problem.errors.slice(0, 10) });
  const metadata = new Metadata();
  metadata.set(PROBLEM_TRAILER, Buffer.from(trailer));
  const code = STATUSES[problem.code] ?? status.INVALID_ARGUMENT;
  return { code, details: problem.title, metadata };
}

/** A failure with no problem document comes from the transport, and may pass. */
export function fromStatus(error: ServiceError): FluxfloorError {
  const [trailer] = error.metadata?.get(PROBLEM_TRAILER) ?? [];
  if (trailer) return fromProblem(JSON.parse(trailer.toString()));
  if (error.code === status.RESOURCE_EXHAUSTED && /larger than/.test(error.details)) {
    return new FluxfloorError("limit-exceeded", `${error.details}. Ask for less at once.`);
  }
  const certificate = /[\w -]*certificate[\w ']*/i.exec(error.details)?.[0].trim();
  const cause = certificate ?? status[error.code] ?? error.message;
  return new FluxfloorError("unavailable", `The results service does not answer (${cause}).`);
}
