import { Interrupted, reportFailure } from "./failure.ts";

/** Under npm one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 1000;

/** Aborts at the first Ctrl-C, SIGTERM or hang-up. A later one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt: number | undefined;
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > ECHO_MS) process.exit(reportFailure(new Interrupted(name)));
      controller.abort(new Interrupted(name));
    });
  }
  return controller.signal;
}
