import { hasCode, isFinished, type SweepDocument } from "@fluxfloor/contracts";
import { pause } from "./pause.ts";

export interface WaitOptions<T = SweepDocument> {
  /** Called with the first document, and with each that differs from the one before. */
  onProgress?: (document: T) => void;
  /** Called when a poll finds the server away. */
  onAway?: (error: Error) => void;
  /** How long the server may be away, as in a restart, before the wait fails. Default: a minute. */
  patienceMs?: number;
}

/** Polls at a tenth of the time waited so far, so the end is never noticed much later. */
function pollDelayMs(waitedMs: number): number {
  return Math.min(Math.max(waitedMs / 10, 50), 1000);
}

export async function pollUntilFinished<T extends Pick<SweepDocument, "status">>(
  getDocument: () => Promise<T>,
  { onProgress, onAway, patienceMs = 60_000 }: WaitOptions<T>,
  signal: AbortSignal | undefined,
): Promise<T> {
  const startedAt = Date.now();
  let answeredAt = startedAt;
  let previous: T | undefined;
  for (;;) {
    try {
      const document = await getDocument();
      answeredAt = Date.now();
      if (document !== previous) onProgress?.(document);
      if (isFinished(document.status)) return document;
      previous = document;
    } catch (error) {
      if (!hasCode(error, "unavailable") || Date.now() - answeredAt >= patienceMs) throw error;
      onAway?.(error as Error);
    }
    await pause(pollDelayMs(Date.now() - startedAt), signal);
  }
}
