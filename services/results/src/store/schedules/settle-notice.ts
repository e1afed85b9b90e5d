import type { Queries } from "../../database/connect.ts";

export async function settleNotice(db: Queries, id: number): Promise<void> {
  await db.run.updateMany({ where: { id }, data: { notifyAt: null } });
}
