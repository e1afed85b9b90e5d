import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { causeOf } from "@fluxfloor/runtime";

interface DriverError {
  code?: string;
  cause?: { originalCode?: string; kind?: string };
  meta?: { driverAdapterError?: DriverError };
}

/** Every code that an error carries: Prisma's, its adapter's, Postgres's SQLSTATE, or errno's. */
function codesOf(error: unknown): string[] {
  const { code, cause, meta } = (error ?? {}) as DriverError;
  const inner = meta?.driverAdapterError ? codesOf(meta.driverAdapterError) : [];
  return [code, cause?.originalCode, cause?.kind, ...inner].flatMap((each) => each ?? []);
}

export function violatesForeignKey(error: unknown): boolean {
  return codesOf(error).some((code) => code === "23503" || code === "23001");
}

export function violatesUniqueness(error: unknown): boolean {
  return codesOf(error).includes("23505");
}

/** Lost connections, shutdowns, deadlocks, exhausted resources, a standby, expired transactions. */
const PASSING =
  /^(08...|57P0.|40...|53...|25006|25P03|P100[128]|P1017|P202[48]|P2034|E(CONN|PIPE|TIMEDOUT|HOST|NET|NOTFOUND|NOENT|AI_).*|DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/;
/** The driver gives these no code. */
const PASSING_MESSAGE = /Connection terminated|connection error|when trying to connect/;

/** PgBouncer has the code 08P01 both for its outages and for these, which do not pass. */
const POOLER_REFUSAL =
  /unsupported startup|no such (database|user)|authentication failed|login rejected|not allowed|SSL required/i;

function refused(error: unknown, advice: string = ""): FluxfloorError {
  return new FluxfloorError("invalid-settings", `DATABASE_URL: ${causeOf(error)}${advice}`);
}

/** The coded error for what Postgres refused. Any other error is returned as it is. */
export function explain(error: unknown): unknown {
  if (error instanceof FluxfloorError) return error;
  const codes = codesOf(error);
  if (codes.includes("53100") || codes.includes("ENOSPC")) {
    const advice = "Nothing stored is harmed. Free some space, or delete sweeps.";
    return new FluxfloorError("storage-full", `The disk is full. ${advice}`);
  }
  if (codes.includes("22021")) {
    return new FluxfloorError("invalid-request", "A text holds a NUL character. Remove it.");
  }
  if (codes.includes("42501")) return refused(error, ". Its role must own the database.");
  if (codes.includes("08P01") && POOLER_REFUSAL.test(messageOf(error))) return refused(error);
  const passing = codes.find((code) => PASSING.test(code));
  if (passing || PASSING_MESSAGE.test(messageOf(error))) {
    const cause = passing === "08P01" ? messageOf(error) : (passing ?? "the connection is lost");
    const outage = new FluxfloorError("unavailable", `Postgres does not answer (${cause}).`);
    return Object.assign(outage, { cause: error });
  }
  return error;
}

/** What keeps a connection from opening is an outage, or else the fault of the URL. */
export function explainConnecting(error: unknown): unknown {
  // A file that the URL names is missing, and not the server's socket.
  if ((error as NodeJS.ErrnoException).syscall === "open") return refused(error);
  const known = explain(error);
  if (known instanceof FluxfloorError) return known;
  const isUntrusted = /self.signed|unable to (verify|get)/.test(messageOf(error));
  return refused(error, isUntrusted ? ". Name its authority's file with sslrootcert=FILE." : "");
}
