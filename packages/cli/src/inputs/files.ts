import {
  accessSync,
  constants,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { parseDocument, zipNpyFolder } from "@fluxfloor/formats";

const FAULTS: Record<string, string> = {
  ENOENT: "there is no such file or folder.",
  EISDIR: "is a folder, where a file is needed.",
  ENOTDIR: "a step of this path is a file, where a folder is needed.",
  EEXIST: "is a file, where a folder is needed.",
  EACCES: "permission is denied.",
  EROFS: "lies on a read-only disk.",
  ENOSPC: "the disk is full.",
  ERR_FS_FILE_TOO_LARGE: "is larger than 2 GiB. Save only the arrays that are needed.",
};

/** The same error, with the file that it is about in front. */
export function aboutFile(path: string, error: unknown): unknown {
  if (error instanceof FluxfloorError) {
    if (error.code === "unavailable" || error.code === "unauthorized") return error;
    const separator = error.errors.length > 1 ? "\n" : " ";
    return new FluxfloorError(error.code, `${path}:${separator}${error.message}`, error.errors);
  }
  const code = (error as NodeJS.ErrnoException).code;
  if (typeof code !== "string") return error;
  return new FluxfloorError("invalid-request", `${path}: ${FAULTS[code] ?? messageOf(error)}`);
}

export function withFile<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw aboutFile(path, error);
  }
}

/** For `.catch` on a request that sends a file. */
export function blame(path: string): (error: unknown) => never {
  return (error) => {
    throw aboutFile(path, error);
  };
}

export function readBytes(path: string): Uint8Array {
  return withFile(path, () => readFileSync(path));
}

/** A JSON or YAML file. */
export function readDocument(path: string): unknown {
  return parseDocument(readBytes(path), path);
}

/** An instrument's file, or its folder of .npy files as one NPZ. */
export function readInstrumentBytes(path: string): Uint8Array {
  if (!withFile(path, () => statSync(path)).isDirectory()) return readBytes(path);
  const names = withFile(path, () => readdirSync(path)).filter((name) => /\.npy$/i.test(name));
  if (names.length === 0) {
    throw new FluxfloorError("invalid-request", `${path}: this folder holds no .npy file.`);
  }
  return zipNpyFolder(names.map((name) => ({ name, bytes: readBytes(join(path, name)) })));
}

/** `data/hlc.fits.gz` as `hlc`, and `a.recipe.yaml` as `a`. */
export function stemOf(path: string): string {
  const suffixes = /(?<=.)(\.(npz|fits?|fts|mat|csv|tsv|txt|json|ya?ml|recipe|schedule|gz))+$/i;
  return basename(resolve(path)).replace(suffixes, "");
}

/** Called before long work, so that a wrong path does not waste it. */
export function prepareFolder(folder: string): void {
  withFile(folder, () => {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  });
}

export function prepareFile(path: string): void {
  prepareFolder(dirname(path));
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) {
    throw new FluxfloorError("invalid-request", `${path}: is not an ordinary file. Name one.`);
  }
}

/** The file appears whole or not at all. `write` fills the path that it is given. */
export async function writeWhole(
  path: string,
  write: (partial: string) => void | Promise<void>,
): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    await write(partial);
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw aboutFile(path, error);
  }
}

export function writeBytes(path: string, bytes: Uint8Array): Promise<void> {
  return writeWhole(path, (partial) => writeFileSync(partial, bytes));
}
