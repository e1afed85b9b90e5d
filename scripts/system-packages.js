import { spawnSync } from "node:child_process";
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
function isOnPath(program) {
  return works("/bin/sh", "-c", 'command -v "$0"', program);
}

/** @returns {boolean} */
export function hasBlas() {
  if (process.platform === "darwin" || process.env.FLUXFLOOR_BLAS) return true;
  const libraries = spawnSync("/sbin/ldconfig", ["-p"], { encoding: "utf8" }).stdout ?? "";
  return /lib(open|flexi)blas\.so/.test(libraries);
}

/** @returns {boolean} */
function hasDebianPostgres() {
  return works("/bin/sh", "-c", "ls /usr/lib/postgresql/*/bin/initdb");
}

/** Debian's name for each package that the tests use, and how to tell that it is there. */
export const FOR_TESTS = {
  procps: () => isOnPath("ps"),
  postgresql: () => !isOnPath("apt-get") || hasDebianPostgres(),
  "redis-server": () => isOnPath("redis-server"),
  chromium: () => ["chromium", "chromium-browser", "google-chrome"].some(isOnPath),
  "docker-compose": () => isOnPath("docker-compose") || works("docker", "compose", "version"),
  "python3-astropy": () => works("/usr/bin/python3", "-c", "import astropy"),
  "python3-scipy": () => works("/usr/bin/python3", "-c", "import scipy"),
};

/**
 * Installs with apt where that needs no password. Else it prints the command.
 * @param {string[]} names
 * @returns {boolean} Whether they are now there.
 */
export function installSystemPackages(names) {
  if (names.length === 0) return true;
  const isRoot = process.getuid() === 0;
  const hasApt = isOnPath("apt-get");
  if (hasApt && (isRoot || works("sudo", "-n", "true"))) {
    console.error(`Installing ${names.join(", ")} with apt…`);
    const apt = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
    const [program, ...prefix] = isRoot ? ["env", ...apt] : ["sudo", "-n", "env", ...apt];
    attempt(program, [...prefix, "update"]);
    if (attempt(program, [...prefix, "install", "-y", "--no-install-recommends", ...names])) {
      return true;
    }
  }
  const command = `${isRoot ? "" : "sudo "}apt-get install ${names.join(" ")}`;
  const advice = hasApt ? "Run" : "Install your system's equivalent of";
  console.error(`Some system packages are missing. ${advice}:\n\n    ${command}\n`);
  return false;
}
