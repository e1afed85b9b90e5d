import { constants } from "node:os";

/** A check that ran and found something: drift, or a fault in the installation. */
export const EXIT_FINDING = 1;
export const EXIT_ERROR = 2;

export class Interrupted extends Error {
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super(`stopped by ${signal}.`);
    this.signal = signal;
  }
}

/** Prints the cause without a stack trace, unless LOG_LEVEL asks for one. Gives the exit code. */
export function reportFailure(error: unknown): number {
  const isTracing = ["debug", "trace"].includes(process.env.LOG_LEVEL ?? "");
  const text = error instanceof Error ? (isTracing ? error.stack : error.message) : error;
  console.error(`fluxfloor: ${String(text).replaceAll("\n", "\n  ")}`);
  return error instanceof Interrupted ? 128 + constants.signals[error.signal] : EXIT_ERROR;
}
