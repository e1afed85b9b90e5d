import { startsWith } from "../bytes.ts";
import { listNpz } from "../npy/npz.ts";
import { openSource, type ReadContext, unsupported } from "../source.ts";
import type { Contents } from "./contents.ts";

export function openContents(bytes: Uint8Array, context: ReadContext): Contents {
  const { fileName } = context;
  if (!startsWith(bytes, "PK"))
    throw unsupported(fileName, "is not NPZ. Save it with numpy.savez.");
  return { fileName, arrays: listNpz(bytes, openSource(context)) };
}
