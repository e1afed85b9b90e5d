import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "./step.js";

/**
 * @param {string} program
 * @param {string[]} args
 * @returns {boolean}
 */
function works(program, ...args) {
  return spawnSync(program, args, { stdio: "ignore" }).status === 0;
}

/**
 * @param {string} program
 * @returns {boolean}
 */
export function isOnPath(program) {
  return works("/bin/sh", "-c", 'command -v "$0"', program);
}

/**
 * @param {RegExp} name
 * @returns {boolean}
 */
function hasLibrary(name) {
  return name.test(spawnSync("/sbin/ldconfig", ["-p"], { encoding: "utf8" }).stdout ?? "");
}

/** @returns {boolean} Whether one is where packages/linalg looks. */
export function hasBlas() {
  const { FLUXFLOOR_BLAS, CONDA_PREFIX } = process.env;
  if (process.platform === "darwin" || FLUXFLOOR_BLAS) return true;
  const inConda = (name) => CONDA_PREFIX && existsSync(join(CONDA_PREFIX, "lib", name));
  return (
    hasLibrary(/lib(open|flexi)blas\.so/) || ["libopenblas.so.0", "libmkl_rt.so"].some(inConda)
  );
}

/** @returns {boolean} */
function hasDebianPostgres() {
  return works("/bin/sh", "-c", "ls /usr/lib/postgresql/*/bin/initdb");
}

/**
 * @param {string} name
 * @returns {boolean} Whether Debian's Python has it. Importing it would take far longer.
 */
function hasPythonModule(name) {
  const script = "import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))";
  return works("/usr/bin/python3", "-c", script, name);
}

const PYTHON_MODULES = "astropy scipy requests tqdm matplotlib pytest pip setuptools wheel".split(
  " ",
);

/** Debian's name for each package that a purpose needs, and how to tell that it is there. */
export const FOR_RUNS = { libopenblas0: hasBlas };

export const FOR_BENCH = {
  pgbouncer: () => isOnPath("pgbouncer") || works("/usr/sbin/pgbouncer", "--version"),
  "redis-server": () => isOnPath("redis-server"),
  "chromium-headless-shell": () =>
    ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"].some(isOnPath),
  "python3-numpy": () =>
    ["python3", "/usr/bin/python3"].some((python) => works(python, "-c", "import numpy")),
};

export const FOR_TESTS = {
  ...FOR_BENCH,
  procps: () => isOnPath("ps"),
  postgresql: () => !isOnPath("apt-get") || hasDebianPostgres(),
  libgomp1: () => !isOnPath("apt-get") || hasLibrary(/libgomp\.so/),
  "docker-compose": () => isOnPath("docker-compose") || works("docker", "compose", "version"),
  ...Object.fromEntries(
    PYTHON_MODULES.map((name) => [`python3-${name}`, () => hasPythonModule(name)]),
  ),
};

/**
 * Runs apt-get, where that needs no password.
 * @param {string[]} args
 * @returns {boolean} Whether it ran and succeeded.
 */
function apt(...args) {
  const command = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...args];
  if (!isOnPath("apt-get")) return false;
  if (process.getuid() === 0) return attempt(command[0], command.slice(1));
  return works("sudo", "-n", "true") && attempt("sudo", ["-n", ...command]);
}

/** @returns {boolean} */
export function updateApt() {
  return apt("update");
}

/**
 * Installs with apt where it may. Else it prints the command.
 * @param {Record<string, () => boolean>} wanted
 * @returns {boolean} Whether they are now there.
 */
export function installMissing(wanted) {
  const names = Object.keys(wanted).filter((name) => !wanted[name]());
  if (names.length === 0) return true;
  console.error(`Missing system packages: ${names.join(", ")}. Trying apt…`);
  updateApt();
  if (apt("install", "-y", "--no-install-recommends", ...names)) return true;
  const command = `${process.getuid() === 0 ? "" : "sudo "}apt-get install ${names.join(" ")}`;
  const advice = isOnPath("apt-get") ? "Run" : "Install your system's equivalent of";
  console.error(`They could not be installed. ${advice}:\n\n    ${command}\n`);
  return false;
}
