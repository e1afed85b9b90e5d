// `detect` has two forms, told apart by whether frames follow its first argument.
import { existsSync } from "node:fs";
import { FluxfloorError } from "@fluxfloor/contracts";
import { detect } from "./detect.ts";
import { observe } from "./observation.ts";

type Flags = Parameters<typeof detect>[2] & Parameters<typeof observe>[1];

const OBSERVATION_FLAGS = ["server", "json", "all", "out", "extension"];

function refuse(message: string): never {
  throw new FluxfloorError("invalid-request", message);
}

export function detectEither(first: string, frames: string[], flags: Flags): Promise<void> {
  if (frames.length > 0) {
    if (flags.out !== undefined)
      refuse("--out is for an observation. Against a sweep, use --json.");
    return detect(first, frames, flags);
  }
  if (/^[0-9a-f]{8}[0-9a-f-]*$/i.test(first) && !existsSync(first)) {
    refuse(`Name the frames to score against sweep ${first}, or give an observation's file.`);
  }
  if (/\.(fits?|fts|npy|npz|gz|fz)$/i.test(first)) {
    refuse(
      `${first}: holds frames. Name it in an observation (docs/observations.md), or put a sweep's id first.`,
    );
  }
  const stray = Object.keys(flags).find((flag) => !OBSERVATION_FLAGS.includes(flag));
  if (stray) refuse(`${stray}: an observation takes this from its file, and not from a flag.`);
  return observe(first, flags);
}
