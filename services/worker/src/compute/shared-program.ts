// A program in shared memory. Its large arrays are parts of their own, which programs can share.
import { createHash } from "node:crypto";
import type { Program } from "@fluxfloor/detection";
import { packBundle, unpackBundle } from "@fluxfloor/formats";
import { inHugePages } from "@fluxfloor/linalg";

interface Part {
  digest: string;
  bundle: Uint8Array;
}

/** `model`, `rest`, and each projector under its key. */
export type SharedProgram = Record<string, Part>;

function share(value: unknown): Part {
  const bundle = packBundle(value, (length) =>
    inHugePages(new Uint8Array(new SharedArrayBuffer(length))),
  );
  return { digest: createHash("sha256").update(bundle).digest("hex"), bundle };
}

export function shareProgram({ model, projectors, ...rest }: Program): SharedProgram {
  const parts = Object.entries({ model, rest, ...projectors });
  return Object.fromEntries(parts.map(([name, value]) => [name, share(value)]));
}

export function openProgram(shared: SharedProgram): Program {
  const parts = Object.entries(shared).map(([name, { bundle }]) => [name, unpackBundle(bundle)]);
  const { model, rest, ...projectors } = Object.fromEntries(parts);
  return { ...rest, model, projectors };
}
