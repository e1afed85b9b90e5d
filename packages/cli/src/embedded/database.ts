import { FluxfloorError } from "@fluxfloor/contracts";
import { loadSettings } from "@fluxfloor/runtime/settings";
import { claimFolder } from "./claim.ts";
import { makeDataFolder } from "./data-folder.ts";
import { freePort } from "./free-port.ts";
import { postgresUrl, startPostgres, stopPostgres } from "./postgres.ts";

/**
 * Does `work` on DATABASE_URL, else on the data folder's Postgres. With `alone`, no services may
 * be running on that.
 */
export async function withDatabase<T>(
  { alone }: { alone: boolean },
  work: (databaseUrl: string) => Promise<T>,
): Promise<T> {
  const { databaseUrl, dataDir } = loadSettings(process.env);
  if (databaseUrl) return work(databaseUrl);
  makeDataFolder(dataDir);
  const { lock, host } = await claimFolder(dataDir, ({ lasting }) => lasting || !alone);
  try {
    if (host && alone) {
      throw new FluxfloorError(
        "conflict",
        `${dataDir} is being served by process ${host.pid}. Stop that server first.`,
      );
    }
    if (host) return await work(host.databaseUrl);
    const port = await freePort();
    const server = await startPostgres(dataDir, port);
    return await work(postgresUrl(dataDir, port)).finally(() => stopPostgres(server));
  } finally {
    lock.release();
  }
}
