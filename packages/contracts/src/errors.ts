/** Every error that a user can meet. Codes are stable; docs/errors.md is generated from this. */
export const ERRORS = {
  "invalid-request": { status: 400, title: "The request is malformed" },
  "invalid-sweep": { status: 400, title: "The sweep cannot be run as written" },
  "invalid-study": { status: 400, title: "The study cannot be run as written" },
  "invalid-schedule": { status: 400, title: "The schedule cannot be run as written" },
  "invalid-observation": { status: 400, title: "The observation cannot be run as written" },
  "invalid-recipe": { status: 400, title: "The recipe cannot be built as written" },
  "invalid-text": { status: 400, title: "The text cannot be decoded or parsed" },
  unauthorized: { status: 401, title: "A valid bearer token is needed" },
  "read-only": { status: 403, title: "The token may only read" },
  "foreign-origin": { status: 403, title: "The request comes from another site" },
  "not-found": { status: 404, title: "There is no such thing" },
  conflict: { status: 409, title: "The request does not fit the present state" },
  "idempotency-conflict": { status: 409, title: "The key was used for another request" },
  "limit-exceeded": { status: 413, title: "The input is past a configured limit" },
  "unsupported-format": { status: 415, title: "The file is of a kind that cannot be read" },
  "damaged-file": { status: 422, title: "The file is truncated or corrupt" },
  "invalid-instrument": { status: 422, title: "The arrays do not make an instrument" },
  "invalid-series": { status: 422, title: "The table does not make a drift series" },
  "invalid-frames": { status: 422, title: "The frames cannot be used" },
  "numerical-failure": { status: 422, title: "The computation has no trustworthy answer" },
  "rate-limited": { status: 429, title: "Too many requests" },
  "too-many-sweeps": { status: 429, title: "Too many sweeps are unfinished" },
  internal: { status: 500, title: "An unexpected fault" },
  "job-failed": { status: 500, title: "A job kept crashing or overran its time" },
  "invalid-settings": { status: 500, title: "A setting is missing or wrong" },
  unavailable: { status: 503, title: "A service that this needs is down or busy" },
  "storage-full": { status: 507, title: "The disk is full" },
} as const;

export type ErrorCode = keyof typeof ERRORS;

/** What is wrong with one field, as in `{path: "detectors[1].modes", message: "…"}`. */
export interface FieldError {
  path: string;
  message: string;
}

/** Something stored that must go before a delete can succeed. A schedule's id is its name. */
export interface Blocker {
  kind: "sweep" | "study" | "observation" | "schedule";
  id: string;
  name: string | null;
}

/** An error whose message is meant for the user: what was wrong, where, and what to do. */
export class FluxfloorError extends Error {
  override readonly name = "FluxfloorError";
  readonly code: ErrorCode;
  readonly errors: FieldError[];
  readonly blockers?: Blocker[];

  constructor(code: ErrorCode, message: string, errors: FieldError[] = [], blockers?: Blocker[]) {
    super(message);
    this.code = code;
    this.errors = errors;
    this.blockers = blockers;
  }
}

/** One error for several wrong fields, with a line for each. */
export function fieldErrors(code: ErrorCode, errors: FieldError[]): FluxfloorError {
  const lines = errors.map(({ path, message }) => (path ? `${path}: ${message}` : message));
  return new FluxfloorError(code, lines.join("\n"), errors);
}

/** An RFC 9457 problem document. Errors also cross threads and gRPC in this form. */
export interface Problem {
  type: string;
  title: string;
  status: number;
  code: ErrorCode;
  detail: string;
  errors: FieldError[];
  blockers?: Blocker[];
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, code: ErrorCode): boolean {
  return error instanceof FluxfloorError && error.code === code;
}

export function toProblem(error: unknown): Problem {
  const { code, message, errors, blockers } =
    error instanceof FluxfloorError ? error : new FluxfloorError("internal", messageOf(error));
  return {
    type: `urn:fluxfloor:${code}`,
    ...ERRORS[code],
    code,
    detail: message,
    errors,
    ...(blockers && { blockers }),
  };
}

export function fromProblem(problem: Problem): FluxfloorError {
  return new FluxfloorError(problem.code, problem.detail, problem.errors, problem.blockers);
}
