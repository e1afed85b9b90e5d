import type { Queries } from "../../database/connect.ts";
import { UNFINISHED } from "../submissions/rows.ts";

const HOUR = 3600;
/** Whoever asked for an analysis has this long to fetch it, however full the store is. */
const LEAST_ANALYSIS_SECONDS = 60;

/** Deletes the blobs that nothing names and nobody has used for a time. Gives their number. */
export async function evictBlobs(db: Queries, ttlSeconds: number): Promise<number> {
  const analysisSeconds = Math.max(LEAST_ANALYSIS_SECONDS, Math.min(ttlSeconds, 24 * HOUR));
  await db.$executeRaw`DELETE FROM blob_claims WHERE expires_at < now() - interval '1 hour'`;
  return db.$executeRaw`
    DELETE FROM blobs
    WHERE used_at < now() - make_interval(secs => CASE
        WHEN key IS NULL THEN ${HOUR}::float8
        WHEN kind = 'artifact' THEN ${ttlSeconds}::float8
        WHEN kind = 'analysis' THEN ${analysisSeconds}::float8
        ELSE ${HOUR}::float8 END)
      AND NOT EXISTS (SELECT FROM versions WHERE digest = blobs.key)
      AND NOT EXISTS (SELECT FROM observations, unnest(blob_keys) kept WHERE kept = blobs.key)
      AND NOT EXISTS (
        SELECT FROM sweeps WHERE status = ANY(${UNFINISHED}) AND blobs.key = ANY(blob_keys))`;
}
