import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tracked } from "../../../test/support/clean-up.ts";
import { query, throwawayPostgres } from "../../../test/support/postgres.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { ended, freePort, postgresUrl, startPostgres, stopPostgres } from "../src/index.ts";

test("committed rows outlast kill -9, and a wrong password is refused", async () => {
  const postgres = await throwawayPostgres();
  await query(postgres.url, "CREATE TABLE kept AS SELECT 'λ/D' AS unit");
  await postgres.kill();
  await postgres.start();
  expect(await query(postgres.url, "SELECT unit FROM kept")).toEqual([{ unit: "λ/D" }]);
  await expect(query(postgres.url.replace(/:\w+@/, ":password@"), "SELECT 1")).rejects.toThrow(
    /password authentication failed/,
  );
});

test("under a 0700 parent it starts, displaces an orphan, and ignores a stale pid", async () => {
  const home = scratchFolder();
  chmodSync(home, 0o700);
  const folder = join(home, "data with spaces");
  mkdirSync(folder);
  const port = await freePort();
  const orphan = tracked(await startPostgres(folder, port), "SIGQUIT");
  const pidFile = join(folder, "postgres", "postmaster.pid");
  const record = readFileSync(pidFile, "utf8");

  const successor = tracked(await startPostgres(folder, port), "SIGQUIT");
  await ended(orphan);
  await stopPostgres(successor);

  writeFileSync(pidFile, record.replace(/^\d+/, String(process.pid)));
  tracked(await startPostgres(folder, port), "SIGQUIT");
  expect(await query(postgresUrl(folder, port), "SHOW listen_addresses")).toEqual([
    { listen_addresses: "127.0.0.1" },
  ]);
  expect(statSync(join(folder, "postgres.password")).mode & 0o777).toBe(0o600);
});
