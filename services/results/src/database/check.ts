import { inSession } from "./connect.ts";
import { lockLedger, readMigrations } from "./migrate.ts";

/**
 * Begins as the results service does, which takes the right to create tables, and leaves nothing
 * behind. Gives the server's version.
 */
export function checkStore(databaseUrl: string, patienceMs: number): Promise<string> {
  return inSession(
    databaseUrl,
    async (client) => {
      await client.query("SAVEPOINT untouched");
      await lockLedger(client, readMigrations());
      await client.query("ROLLBACK TO untouched");
      return (await client.query("SHOW server_version")).rows[0].server_version;
    },
    patienceMs,
  );
}
