import {
  BUILTIN_INSTRUMENTS,
  type BuiltinName,
  FluxfloorError,
  type Plan,
} from "@fluxfloor/contracts";
import type { ArtifactRequest } from "@fluxfloor/detection";
import { builtinKey } from "@fluxfloor/optics";
import type { BlobInfo } from "@fluxfloor/runtime";
import type { Attempt } from "../attempt.ts";
import { buildOnce } from "./build-once.ts";
import { withFiles } from "./with-files.ts";

export interface Inputs {
  blobs: BlobInfo[];
  /** The labels of the artifacts. */
  built: string[];
  reused: string[];
}

const BUILTIN_NAMES = new Map(BUILTIN_INSTRUMENTS.map((name) => [builtinKey(name), name]));

/** It is made on first use, and kept like an artifact. */
async function storedBuiltin(attempt: Attempt, key: string, name: BuiltinName): Promise<BlobInfo> {
  const blob = { key, kind: "artifact", label: name } as const;
  const { info, built } = await buildOnce(attempt, blob, () =>
    attempt.compute((signal) => attempt.child.call("builtin", name, signal)),
  );
  if (built) attempt.log.info({ instrument: name }, "instrument built");
  return info;
}

/** An instrument, a series, or an observation's frames. */
export async function storedVersion(attempt: Attempt, digest: string): Promise<BlobInfo> {
  const builtin = BUILTIN_NAMES.get(digest);
  if (builtin) return storedBuiltin(attempt, digest, builtin);
  const info = await attempt.persist(() => attempt.results.statBlob(digest));
  if (info) return info;
  throw new FluxfloorError(
    "not-found",
    `The store holds no instrument, series or frames ${digest}.`,
  );
}

/** Sees that the store holds all that a plan pins, and the given artifacts of it. */
export async function storedInputs(
  attempt: Attempt,
  { pins }: Pick<Plan, "pins">,
  requests: ArtifactRequest[],
): Promise<Inputs> {
  const pinned: BlobInfo[] = [];
  for (const digest of new Set([pins.instruments, pins.series].flatMap(Object.values))) {
    pinned.push(await storedVersion(attempt, digest));
  }
  const inputs: Inputs = { blobs: [...pinned], built: [], reused: [] };
  for (const request of requests) {
    const { key, label } = request;
    const build = (): Promise<Uint8Array> => {
      attempt.child.warm();
      return withFiles(attempt, pinned, (files, signal) =>
        attempt.child.call("artifact", { request, files }, signal),
      );
    };
    const blob = { key, label, kind: "artifact" } as const;
    const { info, built } = await buildOnce(attempt, blob, build);
    const outcome = built ? "built" : "reused";
    if (built) attempt.log.info({ artifact: label }, "artifact built");
    attempt.metrics.artifacts.inc({ outcome });
    inputs[outcome].push(label);
    inputs.blobs.push(info);
  }
  return inputs;
}
