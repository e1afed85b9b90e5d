import {
  isFinished,
  type LimitsDocument,
  type SweepDocument,
  type SweepInput,
} from "@fluxfloor/contracts";
import { waitFor } from "./wait.ts";

async function json<T>(url: string, init?: RequestInit): Promise<T> {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${await response.text()}`);
  return response.json();
}

/** Gives the sweep's id. */
export async function submitSweep(url: string, sweep: SweepInput): Promise<string> {
  const { id } = await json<{ id: string }>(`${url}/v1/sweeps`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(sweep),
  });
  return id;
}

/** Polls, through any outage, until the sweep meets the condition: by default, until it ends. */
export function waitForSweep(
  url: string,
  id: string,
  condition?: (sweep: SweepDocument) => boolean,
): Promise<SweepDocument> {
  const probe = async (): Promise<SweepDocument> => {
    const sweep = await json<SweepDocument>(`${url}/v1/sweeps/${id}`);
    if (condition ? condition(sweep) : isFinished(sweep.status)) return sweep;
    throw new Error(`It is ${sweep.status}: ${JSON.stringify(sweep.error ?? sweep.progress)}`);
  };
  // A passing state must be caught. The end stays, and polling for it only takes time from the work.
  return waitFor(`sweep ${id}`, probe, undefined, condition ? 40 : 150);
}

/** Waits for the sweep's end, and throws unless it completed. */
export async function finalLimits(url: string, id: string): Promise<LimitsDocument> {
  const { status, error } = await waitForSweep(url, id);
  if (status !== "completed") throw new Error(`The sweep is ${status}: ${error?.message}`);
  return json(`${url}/v1/sweeps/${id}/limits`);
}

export async function runSweep(url: string, sweep: SweepInput): Promise<LimitsDocument> {
  return finalLimits(url, await submitSweep(url, sweep));
}
