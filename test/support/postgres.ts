import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { freePort, postgresUrl, startPostgres, stopChild, stopPostgres } from "@fluxfloor/cli";
import pg from "pg";
import { tracked } from "./clean-up.ts";
import { scratchFolder } from "./scratch.ts";

export interface TestPostgres {
  url: string;
  /** Its data folder. */
  folder: string;
  /** The URL of a new, empty database on this server. */
  createDatabase(): Promise<string>;
  pid(): number;
  stop(): Promise<void>;
  /** kill -9 of the server. */
  kill(): Promise<void>;
  /** Starts it again with the same data and port. */
  start(): Promise<void>;
  restart(): Promise<void>;
}

/** The rows of one statement, on a connection of its own. */
export async function query<Row extends pg.QueryResultRow>(
  url: string,
  sql: string,
  values?: unknown[],
): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query<Row>(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** Copies a stopped server's data folder, with its owners. Gives `target`. */
export function copyDataFolder(source: string, target: string): string {
  execFileSync("cp", ["-a", `${source}/.`, target]);
  return target;
}

/** A server for a test that stops or alters it: a new one, or a copy of the folder `template`. */
export async function throwawayPostgres(template?: string): Promise<TestPostgres> {
  const folder = template ? copyDataFolder(template, scratchFolder()) : scratchFolder();
  const port = await freePort();
  const url = postgresUrl(folder, port);
  let server = tracked(await startPostgres(folder, port), "SIGQUIT");
  const start = async (): Promise<void> => {
    server = tracked(await startPostgres(folder, port), "SIGQUIT");
  };
  return {
    url,
    folder,
    start,
    createDatabase: () => newDatabase(url),
    pid: () => server.pid as number,
    stop: () => stopPostgres(server),
    kill: () => stopChild(server, "SIGKILL", 1000),
    restart: () => stopPostgres(server).then(start),
  };
}

/** The URL of a new, empty database: by default on the server that a run's test files share. */
export async function newDatabase(serverUrl = process.env.TEST_POSTGRES_URL): Promise<string> {
  if (!serverUrl) return (await throwawayPostgres()).url;
  const name = `test_${randomBytes(6).toString("hex")}`;
  await query(serverUrl, `CREATE DATABASE ${name}`);
  return serverUrl.replace(/postgres$/, name);
}
