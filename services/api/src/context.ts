import type { JobQueue, Logger, ResultsClient, Settings } from "@fluxfloor/runtime";

/** What every route can reach. */
export interface Context {
  settings: Settings;
  log: Logger;
  results: ResultsClient;
  queue: JobQueue;
  /** Aborts when the API is asked to stop. */
  draining: AbortSignal;
}
