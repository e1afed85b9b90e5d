import { cleanUp } from "./clean-up.ts";
import { DIST } from "./command.ts";
import { inlineLibraries } from "./inline-libraries.ts";
import { query, throwawayPostgres } from "./postgres.ts";

/** Makes what the files of a run share, and gives the function that ends it. */
export default async function setUpRun(): Promise<() => Promise<void>> {
  const [{ url }, dist] = await Promise.all([throwawayPostgres(), inlineLibraries(DIST)]);
  // No test kills this server, so nothing that it writes need reach the disk.
  await query(url, "ALTER SYSTEM SET fsync = off");
  await query(url, "SELECT pg_reload_conf()");
  Object.assign(process.env, { TEST_POSTGRES_URL: url, TEST_DIST: dist });
  return cleanUp;
}
