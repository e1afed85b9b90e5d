// Frames on disk: files, folders and patterns.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { FluxfloorError } from "@fluxfloor/contracts";
import { naturalOrder } from "@fluxfloor/formats";
import { withFile } from "./files.ts";

const FRAME_FILE = /\.(fits?|fts|npy|npz)(\.(gz|fz))?$/i;
const WILDCARD = /[*?]|\[.+\]/;

/** Without hidden files, such as the `._` twins that macOS adds. */
function listFolder(folder: string, wanted: RegExp): string[] {
  return withFile(folder, () => readdirSync(folder))
    .filter((name) => !name.startsWith(".") && wanted.test(name))
    .sort(naturalOrder)
    .map((name) => join(folder, name));
}

function isFolder(path: string): boolean {
  return withFile(path, () => statSync(path)).isDirectory();
}

function matcherOf(pattern: string): RegExp {
  const source = pattern.replace(/\[!?(\w(-\w)?)+\]|[^\w]/gu, (token) => {
    if (token.length > 2) return token.replace("!", "^");
    return { "*": ".*", "?": "." }[token] ?? `\\u{${token.codePointAt(0)?.toString(16)}}`;
  });
  try {
    return new RegExp(`^${source}$`, "u");
  } catch {
    throw new FluxfloorError("invalid-request", `${pattern}: a range in its brackets is reversed.`);
  }
}

function expand(path: string): string[] {
  if (existsSync(path) || !WILDCARD.test(path)) return [path];
  const folders = expand(dirname(path)).filter(isFolder);
  return folders.flatMap((folder) => listFolder(folder, matcherOf(basename(path))));
}

/** The files that a path stands for: itself, a folder's frames or a pattern's, 2 before 10. */
export function frameFilesOf(path: string): string[] {
  const files = expand(path).flatMap((match) =>
    isFolder(match) ? listFolder(match, FRAME_FILE) : [match],
  );
  if (files.length > 0) return files;
  const fault = existsSync(path) ? "holds no FITS, NPY or NPZ file" : "matches no file";
  throw new FluxfloorError("invalid-request", `${path}: ${fault}.`);
}
