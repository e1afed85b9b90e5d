import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import {
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { FluxfloorError } from "@fluxfloor/contracts";
import { ended, hasEnded, stopChild, stopWithParent } from "./child.ts";
import { type FileLock, tryLock } from "./file-lock.ts";
import { openLog } from "./log-file.ts";
import { type Account, canReach, postgresAccount } from "./postgres-account.ts";
import { postgresPrograms } from "./postgres-programs.ts";

const USER = "fluxfloor";
const SERVER_SETTINGS = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "max_connections=200",
  "jit=off",
  "wal_level=minimal",
  "max_wal_senders=0",
  "log_checkpoints=off",
  "checkpoint_warning=0",
  "min_wal_size=32MB",
  "log_min_error_statement=panic",
];
const PREDECESSOR_WAIT_MS = 60_000;

/** What running one of Postgres's programs on a data folder takes. */
interface Installation {
  dataDir: string;
  programs: string;
  account: Account;
  lock: FileLock;
}

/** Two files of the write-ahead log, which is the least that Postgres works with. */
const LEAST_LOG_MIB = 32;

function freeMib(dataDir: string): number {
  const { bavail, bsize } = statfsSync(dataDir);
  return Math.floor((bavail * bsize) / 2 ** 20);
}

/** By default the log grows to 1 GB, which a small disk lacks, and which deleting does not free. */
function logBound(dataDir: string): string {
  const mib = Math.min(Math.max(Math.floor(freeMib(dataDir) / 16), LEAST_LOG_MIB), 256);
  return `max_wal_size=${mib}MB`;
}

function passwordFile(dataDir: string): string {
  return join(dataDir, "postgres.password");
}

/** The server's address. Its password is drawn at first use, and kept in the data folder. */
export function postgresUrl(dataDir: string, port: number): string {
  const file = passwordFile(dataDir);
  if (!existsSync(file)) {
    if (existsSync(join(dataDir, "postgres"))) {
      throw new FluxfloorError("invalid-settings", `${file} is missing. Put it back.`);
    }
    writeFileSync(`${file}.new`, randomBytes(24).toString("hex"), { mode: 0o600, flush: true });
    renameSync(`${file}.new`, file);
  }
  return `postgresql://${USER}:${readFileSync(file, "utf8").trim()}@127.0.0.1:${port}/postgres`;
}

/** The lines of postmaster.pid: the first is the server's process id, the eighth its state. */
function serverRecord(dataDir: string): string[] {
  try {
    return readFileSync(join(dataDir, "postgres", "postmaster.pid"), "utf8").split("\n");
  } catch {
    return [];
  }
}

/**
 * Every Postgres process inherits this lock. So while it is held, a server has outlived its stack
 * and is told to stop; and once it is free, postmaster.pid is stale whatever process it names.
 */
async function displacePredecessor(dataDir: string): Promise<FileLock> {
  const deadline = Date.now() + PREDECESSOR_WAIT_MS;
  let signalled = false;
  for (;;) {
    const lock = tryLock(join(dataDir, "postgres.lock"));
    if (lock) {
      rmSync(join(dataDir, "postgres", "postmaster.pid"), { force: true });
      return lock;
    }
    const pid = Number(serverRecord(dataDir)[0]);
    if (!signalled && pid > 1) {
      signalled = true;
      try {
        process.kill(pid, "SIGINT");
      } catch {
        // The server has gone, and its last children are following it.
      }
    }
    if (Date.now() > deadline) {
      throw new FluxfloorError(
        "unavailable",
        `An earlier Postgres (process ${pid}) still uses ${dataDir}, and does not stop. End it.`,
      );
    }
    await delay(20);
  }
}

function launch(
  { dataDir, programs, account, lock }: Installation,
  program: string,
  cluster: string,
  args: string[],
  input: number | "ignore" = "ignore",
): ChildProcess {
  const logFile = join(dataDir, "postgres.log");
  const log = openLog(logFile);
  // Root opens the folder, so the descriptor that the child inherits is a way in past a 0700 parent.
  const folder = openSync(cluster, "r");
  const path = canReach(account, cluster) ? cluster : "/proc/self/fd/4";
  const stdio: StdioOptions = [input, log, log, lock.descriptor, folder];
  const child = spawn(join(programs, program), ["-D", path, ...args], {
    ...account,
    cwd: "/",
    env: { PATH: process.env.PATH, LC_ALL: "C", TZ: "UTC" },
    stdio,
    detached: true,
  });
  closeSync(log);
  closeSync(folder);
  child.once("error", (error) => writeFileSync(logFile, `${error.message}\n`, { flag: "a" }));
  stopWithParent(child);
  return child;
}

async function failure(dataDir: string, what: string): Promise<FluxfloorError> {
  await delay(0);
  if (freeMib(dataDir) < LEAST_LOG_MIB) {
    const advice = `Free 50 MB or more. ${join(dataDir, "cache")} can be deleted, and nothing else there.`;
    return new FluxfloorError("storage-full", `Postgres ${what}: its disk is full. ${advice}`);
  }
  const logFile = join(dataDir, "postgres.log");
  const lines = readFileSync(logFile, "utf8").trimEnd().split("\n").slice(-6).join("\n");
  return new FluxfloorError("unavailable", `Postgres ${what}. The end of ${logFile}:\n${lines}`);
}

/** Makes the cluster beside its place, so that one cut short is never taken for a database. */
async function initialise(installation: Installation, cluster: string): Promise<void> {
  const { dataDir, account } = installation;
  const fresh = `${cluster}.new`;
  rmSync(fresh, { recursive: true, force: true });
  mkdirSync(fresh, { mode: 0o700 });
  for (const path of [fresh, passwordFile(dataDir)]) {
    chownSync(path, account.uid ?? -1, account.gid ?? -1);
  }
  const password = openSync(passwordFile(dataDir), "r");
  const args = [
    `--username=${USER}`,
    "--pwfile=/dev/stdin",
    "--auth=scram-sha-256",
    "--data-checksums",
    "--encoding=UTF8",
    "--locale=C",
    "--no-instructions",
  ];
  const initdb = launch(installation, "initdb", fresh, args, password);
  closeSync(password);
  await ended(initdb);
  if (initdb.exitCode !== 0) throw await failure(dataDir, "could not make its database");
  renameSync(fresh, cluster);
}

/**
 * Starts Postgres in `dataDir`, which the caller has to itself, and returns once it takes
 * connections at `postgresUrl`. It stops when this process ends.
 */
export async function startPostgres(dataDir: string, port: number): Promise<ChildProcess> {
  const cluster = join(dataDir, "postgres");
  postgresUrl(dataDir, port);
  const account = postgresAccount(cluster);
  const programs = postgresPrograms(account, cluster).folder;
  const lock = await displacePredecessor(dataDir);
  try {
    const installation = { dataDir, programs, account, lock };
    if (!existsSync(cluster)) await initialise(installation, cluster);
    const settings = [...SERVER_SETTINGS, logBound(dataDir), `port=${port}`].flatMap((setting) => [
      "-c",
      setting,
    ]);
    const server = launch(installation, "postgres", cluster, settings);
    while (serverRecord(dataDir)[7]?.trim() !== "ready") {
      if (hasEnded(server)) throw await failure(dataDir, "did not start");
      await delay(10);
    }
    return server;
  } finally {
    lock.release();
  }
}

/** A fast shutdown: it ends open sessions, and writes a checkpoint. */
export function stopPostgres(server: ChildProcess): Promise<void> {
  return stopChild(server, "SIGINT", 60_000);
}
