import {
  ERRORS,
  type ErrorCode,
  FluxfloorError,
  fromProblem,
  messageOf,
  type Problem,
} from "@fluxfloor/contracts";

function isProblem(body: unknown): body is Problem {
  if (typeof body !== "object" || body === null) return false;
  const { code, detail } = body as Partial<Problem>;
  return typeof code === "string" && typeof detail === "string";
}

/** The nearest code for an answer that a proxy, or some other server, wrote. */
function codeOfStatus(status: number): ErrorCode {
  if (status === 502 || status === 504) return "unavailable";
  const codes = Object.keys(ERRORS) as ErrorCode[];
  return codes.find((code) => ERRORS[code].status === status) ?? "internal";
}

export async function errorOfResponse(response: Response, url: string): Promise<FluxfloorError> {
  const body: unknown = await response.json().catch(() => undefined);
  if (isProblem(body)) return fromProblem({ ...body, errors: body.errors ?? [] });
  const status = `${response.status} ${response.statusText}`.trim();
  return new FluxfloorError(codeOfStatus(response.status), `${url} answered ${status}.`);
}

export function isHangUp(error: unknown): boolean {
  const { code = "" } = (error as { cause?: { code?: string } }).cause ?? {};
  return ["EPIPE", "ECONNRESET", "UND_ERR_SOCKET"].includes(code);
}

const UNREACHABLE = "Cannot reach";

/** No answer came at all, as opposed to an answer that the server is busy. */
export function isUnreachable({ code, detail }: Problem): boolean {
  return code === "unavailable" && detail.startsWith(UNREACHABLE);
}

/** Node's fetch says only "fetch failed", and keeps the reason in `cause`. */
export function errorOfNetwork(error: unknown, server: string): FluxfloorError {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  return new FluxfloorError(
    "unavailable",
    `${UNREACHABLE} ${server} (${reason.replace(/\.$/, "")}). Check that the server is running there.`,
  );
}
