import { accessSync, existsSync } from "node:fs";
import { join } from "node:path";
import { FluxfloorError } from "@fluxfloor/contracts";
import { backupStore, restoreStore } from "@fluxfloor/results";
import { loadSettings } from "@fluxfloor/runtime/settings";
import { withDatabase } from "../embedded/database.ts";
import { prepareFile, withFile } from "../inputs/files.ts";

export async function backup(path: string): Promise<void> {
  const { databaseUrl, dataDir } = loadSettings(process.env);
  if (!databaseUrl && !existsSync(join(dataDir, "postgres"))) {
    throw new FluxfloorError(
      "not-found",
      `${dataDir} holds no database. Set FLUXFLOOR_DATA_DIR or DATABASE_URL to the one to back up.`,
    );
  }
  prepareFile(path);
  const { sweeps, rows } = await withDatabase({ alone: false }, (url) => backupStore(url, path));
  console.log(`Wrote ${path} (sweeps: ${sweeps}, rows: ${rows})`);
}

export async function restore(path: string): Promise<void> {
  withFile(path, () => accessSync(path));
  const { sweeps, rows } = await withDatabase({ alone: true }, (url) => restoreStore(url, path));
  console.log(`Restored ${path} (sweeps: ${sweeps}, rows: ${rows})`);
}
