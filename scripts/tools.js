// Programs and libraries that only the checks need. They go into .tools/ in the checkout, so that
// no service is started and the system's own BLAS stays what it is.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { attempt, ROOT } from "./step.js";
import { isOnPath, updateApt } from "./system-packages.js";

const TOOLS = join(ROOT, ".tools");

/** Debian's packages that the tests run. Each is unpacked into a folder of its name. */
const UNPACKED = ["nginx", "prometheus", "libopenblas0-openmp", "libopenblas64-0-pthread"];

/** conda-forge's packages that check the Python client, and the optics library that it is tested on. */
const PYTHON_TOOLS = [
  "ruff",
  "mypy",
  "types-requests",
  "types-tqdm",
  "pytest",
  "requests",
  "hcipy",
];

/**
 * @param {string} name
 * @returns {boolean} Whether it succeeded. The folder appears whole or not at all.
 */
function unpack(name) {
  const staging = join(TOOLS, `${name}.partial`);
  rmSync(staging, { recursive: true, force: true });
  mkdirSync(staging, { recursive: true });
  const download = () => spawnSync("apt-get", ["download", name], { cwd: staging }).status === 0;
  if (!download() && !(updateApt() && download())) return false;
  const archive = join(staging, readdirSync(staging)[0]);
  if (!attempt("dpkg", ["-x", archive, staging])) return false;
  rmSync(archive);
  renameSync(staging, join(TOOLS, name));
  return true;
}

/** @returns {boolean} False where apt cannot get one. Without apt their tests are skipped. */
export function unpackTestPackages() {
  const missing = UNPACKED.filter((name) => !existsSync(join(TOOLS, name)));
  if (missing.length === 0 || !isOnPath("apt-get")) return true;
  console.error(`Unpacking ${missing.join(", ")} into .tools…`);
  const failed = missing.filter((name) => !unpack(name));
  if (failed.length > 0) console.error(`\`apt-get download ${failed.join(" ")}\` failed.`);
  return failed.length === 0;
}

/** @returns {boolean} Whether each is now in .tools/conda. */
export function installPythonTools() {
  const prefix = join(TOOLS, "conda");
  const records = join(prefix, "conda-meta");
  const installed = existsSync(records) ? readdirSync(records) : [];
  const isThere = (name) => installed.some((file) => new RegExp(`^${name}-\\d`).test(file));
  const missing = PYTHON_TOOLS.filter((name) => !isThere(name));
  if (missing.length === 0) return true;
  const conda = ["micromamba", "mamba", "conda"].find(isOnPath);
  if (!conda) {
    console.error(`Install micromamba or conda, so that this can get ${missing.join(", ")}.`);
    return false;
  }
  console.error(`Installing ${PYTHON_TOOLS.join(", ")} from conda-forge into .tools…`);
  // Made anew, since an environment is pinned to its Python, which an added package may not suit.
  rmSync(prefix, { recursive: true, force: true });
  const channel = ["--override-channels", "--channel", "conda-forge"];
  const args = ["create", "--yes", "--prefix", prefix, ...channel, ...PYTHON_TOOLS];
  const { status, stdout, stderr } = spawnSync(conda, args, { encoding: "utf8", maxBuffer: 1e8 });
  if (status !== 0) console.error(`${stdout}${stderr}${conda} could not install them.`);
  return status === 0;
}
