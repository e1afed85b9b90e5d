import type { BuiltinName } from "@fluxfloor/contracts";
import single from "./roman-like.json" with { type: "json" };
import band from "./roman-like-band.json" with { type: "json" };

/** The mirror commands that scripts/dig-builtin.ts found, and what the instrument shows with them. */
interface Dug {
  meanContrast: number;
  psfPeak: number;
  modeContrasts: number[];
  commandsNm: number[][][];
}

export const DUG: Record<BuiltinName, Dug> = { "roman-like": single, "roman-like-band": band };
