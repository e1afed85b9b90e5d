import type {
  Manifest,
  Page,
  SweepDocument,
  SweepInput,
  SweepItem,
  SweepStatus,
} from "@fluxfloor/contracts";
import type { PageQuery } from "./pages.ts";
import type { Transport } from "./transport.ts";
import { pollUntilFinished, type WaitOptions } from "./wait-for-sweep.ts";

export interface SweepRoutes {
  /** Sending the same key again returns the first sweep, so a lost answer is safe to retry. */
  submitSweep(
    sweep: SweepInput,
    options?: { idempotencyKey?: string },
  ): Promise<{ id: string; status: SweepStatus }>;
  /** One page, newest first. */
  listSweeps(
    query?: PageQuery & { search?: string; status?: SweepStatus; study?: string },
  ): Promise<Page<SweepItem>>;
  getSweep(id: string): Promise<SweepDocument>;
  /** Resolves when the sweep is completed, failed or cancelled: look at its `status`. */
  waitForSweep(id: string, options?: WaitOptions): Promise<SweepDocument>;
  getManifest(id: string): Promise<Manifest>;
  cancelSweep(id: string): Promise<void>;
  deleteSweep(id: string): Promise<void>;
}

export function sweepRoutes({ json, bytes }: Transport, signal?: AbortSignal): SweepRoutes {
  const sweeps = ["v1", "sweeps"];
  const getSweep = (id: string): Promise<SweepDocument> =>
    json({ path: [...sweeps, id], prompt: true });
  return {
    submitSweep: (sweep, { idempotencyKey } = {}) =>
      json({
        method: "POST",
        path: sweeps,
        json: sweep,
        headers: idempotencyKey ? { "idempotency-key": idempotencyKey } : {},
      }),
    listSweeps: (query) => json({ path: sweeps, query, prompt: true }),
    getSweep,
    waitForSweep: (id, options = {}) => pollUntilFinished(() => getSweep(id), options, signal),
    getManifest: (id) => json({ path: [...sweeps, id, "manifest"] }),
    cancelSweep: async (id) =>
      void (await bytes({ method: "POST", path: [...sweeps, id, "cancel"] })),
    deleteSweep: async (id) => void (await bytes({ method: "DELETE", path: [...sweeps, id] })),
  };
}
