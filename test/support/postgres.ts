import { execFileSync } from "node:child_process";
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

/** A new server, or one on a copy of the data folder `template`. */
export async function throwawayPostgres(template?: string): Promise<TestPostgres> {
  const folder = template ? copyDataFolder(template, scratchFolder()) : scratchFolder();
  const port = await freePort();
  const url = postgresUrl(folder, port);
  let server = tracked(await startPostgres(folder, port), "SIGQUIT");
  let databases = 0;
  const start = async (): Promise<void> => {
    server = tracked(await startPostgres(folder, port), "SIGQUIT");
  };
  return {
    url,
    folder,
    start,
    stop: () => stopPostgres(server),
    kill: () => stopChild(server, "SIGKILL", 1000),
    restart: () => stopPostgres(server).then(start),
    async createDatabase() {
      const name = `test_${++databases}`;
      await query(url, `CREATE DATABASE ${name}`);
      return url.replace(/postgres$/, name);
    },
  };
}
