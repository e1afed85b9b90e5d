import type { Problem } from "@fluxfloor/contracts";
import type { Database } from "../../database/connect.ts";
import { finishSweep } from "./finish-sweep.ts";

export function failSweep(
  db: Database,
  id: string,
  problem: Pick<Problem, "code" | "detail">,
): Promise<boolean> {
  return db.$transaction((tx) => finishSweep(tx, id, { status: "failed", problem }));
}
