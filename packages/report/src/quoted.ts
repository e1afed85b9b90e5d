import type { Quoted } from "@fluxfloor/contracts";
import { formatLimit } from "./numbers.ts";

export { type Quoted, quoted } from "@fluxfloor/contracts";

export const NOT_HELD_OUT = "not held out";

export function formatQuoted(limit: Quoted): string {
  return formatLimit(limit) + (limit.biased ? `, ${NOT_HELD_OUT}` : "");
}
