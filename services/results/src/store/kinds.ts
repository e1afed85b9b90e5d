import type { SubmissionKind } from "@fluxfloor/contracts";
import { OBSERVATIONS } from "./observations/kind.ts";
import { STUDIES } from "./studies/kind.ts";
import type { StoredKind } from "./submissions/kind.ts";
import { SWEEPS } from "./sweeps/kind.ts";

const KINDS: { [K in SubmissionKind]: StoredKind<K> } = {
  sweep: SWEEPS,
  study: STUDIES,
  observation: OBSERVATIONS,
};

export function kindOf({ kind }: { kind: string }): StoredKind {
  return KINDS[kind as SubmissionKind];
}
