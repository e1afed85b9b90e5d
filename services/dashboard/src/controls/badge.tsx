import type { SweepStatus, Verdict } from "@fluxfloor/contracts";
import type { ReactNode } from "react";

export function Badge({ state }: { state: SweepStatus | Verdict }): ReactNode {
  return (
    <span className="badge" data-state={state}>
      {state}
    </span>
  );
}
