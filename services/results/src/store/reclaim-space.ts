import type { Queries } from "../database/connect.ts";

/** Makes deleted rows' space usable at once, which autovacuum would do only in its own time. */
export async function reclaimSpace(db: Queries): Promise<void> {
  await db.$executeRaw`VACUUM (SKIP_LOCKED) term_chunks, blob_chunks, cell_rates, limits`;
}
