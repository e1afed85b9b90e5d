import type { Database } from "../../database/connect.ts";
import { lockObservations, requireObservation } from "./find-observation.ts";

/** Its frames and maps go with it, unless another observation has them too. */
export async function deleteObservation(db: Database, id: string): Promise<void> {
  await db.$transaction(async (tx) => {
    await lockObservations(tx);
    const { blobKeys } = await requireObservation(tx, id);
    await tx.observation.deleteMany({ where: { id } });
    await tx.$executeRaw`
      DELETE FROM blobs WHERE key = ANY(${blobKeys}) AND kind IN ('frames', 'maps')
        AND NOT EXISTS (SELECT FROM observations WHERE blobs.key = ANY(blob_keys))`;
  });
}
