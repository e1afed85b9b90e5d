import type { Client } from "@fluxfloor/client";
import { type Problem, toProblem } from "@fluxfloor/contracts";
import { useState } from "react";
import { noteRefusal, useConnection } from "./connection.ts";

export interface Action {
  busy: boolean;
  /** Why the last attempt failed. */
  problem: Problem | undefined;
  /** Does nothing while another is under way. */
  run(task: (client: Client) => Promise<unknown>): Promise<void>;
}

const READ_ONLY = "Your token may only read. To give another, choose Forget token at the top.";

/** Something that the user asks the server to do. */
export function useAction(): Action {
  const { client } = useConnection();
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<Problem>();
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
  return { busy, problem, run };
}
