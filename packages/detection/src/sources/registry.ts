import type { Noise } from "@fluxfloor/contracts";
import { perMode, powerLaw } from "./gaussian.ts";
import { series } from "./series.ts";
import type { FrameSource } from "./source.ts";

const SOURCES = {
  "power-law": powerLaw,
  "per-mode": perMode,
  series,
} satisfies { [K in Noise["kind"]]: FrameSource<Extract<Noise, { kind: K }>, unknown> };

export function sourceOf({ kind }: Pick<Noise, "kind">): FrameSource<Noise, unknown> {
  return SOURCES[kind];
}
