import { type Client, isUnreachable } from "@fluxfloor/client";
import { type Problem, toProblem } from "@fluxfloor/contracts";
import { useEffect, useState } from "react";
import { noteRefusal, useConnection } from "./connection.ts";
import { type Poller, startPoller } from "./poller.ts";

export interface Action {
  busy: boolean;
  /** Why the last attempt failed. */
  problem: Problem | undefined;
  /** Forgets the problem, once it has stopped being true. */
  clear(): void;
  /** Does nothing while another is under way. */
  run(task: (client: Client) => Promise<unknown>): Promise<void>;
}

const SHOWN_AT_LEAST_MS = 3000;
const READ_ONLY = "Your token may only read. To give another, choose Forget token at the top.";

/** Something that the user asks the server to do. */
export function useAction(): Action {
  const { client } = useConnection();
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<Problem>();
  useEffect(() => {
    if (!problem || !isUnreachable(problem)) return;
    // "Cannot reach" holds until the server answers again.
    let poller: Poller | undefined;
    const timer = setTimeout(() => {
      poller = startPoller(client, {
        load: (scoped) => scoped.listSeries(),
        every: () => undefined,
        onData: () => setProblem(undefined),
        onError: () => setProblem(undefined),
      });
    }, SHOWN_AT_LEAST_MS);
    return () => {
      clearTimeout(timer);
      poller?.stop();
    };
  }, [client, problem]);
  async function run(task: (client: Client) => Promise<unknown>): Promise<void> {
    if (busy) return;
    setBusy(true);
    setProblem(undefined);
    try {
      await task(client);
    } catch (error) {
      noteRefusal(error);
      const failure = toProblem(error);
      setProblem(failure.code === "read-only" ? { ...failure, detail: READ_ONLY } : failure);
    }
    setBusy(false);
  }
  return { busy, problem, clear: () => setProblem(undefined), run };
}
