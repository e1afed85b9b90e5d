import type { SubmissionKind } from "@fluxfloor/client";
import type { SweepItem } from "@fluxfloor/contracts";

/** What sweeps, studies and observations have in common. */
export type Submitted = Pick<SweepItem, "id" | "name" | "status" | "error"> &
  Partial<Pick<SweepItem, "studyId">>;

export interface Kind<K extends SubmissionKind = SubmissionKind> {
  name: K;
  noun: string;
  /** The first step of its addresses, which is also the noun's plural. */
  section: string;
  /** The address of its form. */
  form: string[];
  /** What is deleted with one. */
  belongings: string;
}

export const SWEEP: Kind<"sweep"> = {
  name: "sweep",
  noun: "Sweep",
  section: "sweeps",
  form: ["new"],
  belongings: "all its results",
};

export const STUDY: Kind<"study"> = {
  name: "study",
  noun: "Study",
  section: "studies",
  form: ["studies", "new"],
  belongings: "all its sweeps",
};

export const OBSERVATION: Kind<"observation"> = {
  name: "observation",
  noun: "Observation",
  section: "observations",
  form: ["observations", "new"],
  belongings: "its frames and results",
};

export function titleOf({ noun }: Kind, { name, id }: Submitted): string {
  return name ?? `${noun} ${id.slice(0, 8)}`;
}
