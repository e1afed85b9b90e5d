import type { JobQueue, Logger, ResultsClient, Settings } from "@fluxfloor/runtime";

/** What every route can reach. */
export interface Context {
  settings: Settings;
  log: Logger;
  results: ResultsClient;
  queue: JobQueue;
  /** Advances studies until none is unfinished. */
  driveStudies(): Promise<void>;
  /** Aborts when the API is asked to stop. */
  draining: AbortSignal;
}
