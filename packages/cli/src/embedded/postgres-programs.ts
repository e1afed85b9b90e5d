// Chooses the Postgres that runs a data folder. A cluster opens only with its own major version.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { FluxfloorError } from "@fluxfloor/contracts";
import { packagedPostgres } from "./packaged-postgres.ts";
import type { Account } from "./postgres-account.ts";

const OLDEST_MAJOR = 15;

export interface PostgresPrograms {
  /** Holds `initdb` and `postgres`. */
  folder: string;
  /** Such as 15.18. */
  version: string;
}

export interface PostgresPlaces {
  /** A folder of programs, or "packaged". It rules out every other. */
  named?: string;
  /** Holds a folder for each major version, as on Debian and Ubuntu. */
  system: string;
}

/** The programs in a folder, or why they cannot serve. */
function examine(folder: string, account: Account, major?: number): PostgresPrograms | string {
  if (!existsSync(join(folder, "initdb"))) return `${folder} holds no initdb.`;
  const program = join(folder, "postgres");
  const { stdout, stderr, error } = spawnSync(program, ["--version"], account);
  const version = /\(PostgreSQL\) (\d\S*)/.exec(String(stdout))?.[1];
  if (!version) return `${program} does not run: ${error?.message ?? String(stderr).trim()}.`;
  const found = Number.parseInt(version, 10);
  const fits = major === undefined ? found >= OLDEST_MAJOR : found === major;
  return fits ? { folder, version } : `${program} is version ${version}.`;
}

/** In order of preference. The package is not touched unless its turn comes. */
function* candidates(account: Account, { named, system }: PostgresPlaces): Generator<string> {
  if (named) {
    yield named === "packaged" ? packagedPostgres(account) : resolve(named);
    return;
  }
  const majors = existsSync(system) ? readdirSync(system) : [];
  for (const major of majors.sort((a, b) => Number(b) - Number(a)))
    yield join(system, major, "bin");
  yield packagedPostgres(account);
}

export function postgresPrograms(
  account: Account,
  cluster: string,
  places: PostgresPlaces = {
    named: process.env.FLUXFLOOR_POSTGRES?.trim(),
    system: "/usr/lib/postgresql",
  },
): PostgresPrograms {
  const marker = join(cluster, "PG_VERSION");
  const major = existsSync(marker) ? Number(readFileSync(marker, "utf8")) : undefined;
  const reasons: string[] = [];
  for (const folder of candidates(account, places)) {
    const found = examine(folder, account, major);
    if (typeof found !== "string") return found;
    reasons.push(found);
  }
  const need =
    major === undefined
      ? `fluxfloor needs Postgres ${OLDEST_MAJOR} or newer.`
      : `${cluster} opens only with Postgres ${major}, which made it.`;
  const remedy = places.named
    ? "Change or unset FLUXFLOOR_POSTGRES."
    : "Install that from apt, or name a folder of its programs in FLUXFLOOR_POSTGRES.";
  throw new FluxfloorError("invalid-settings", [need, ...reasons, remedy].join(" "));
}
