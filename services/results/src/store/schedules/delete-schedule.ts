import type { Queries } from "../../database/connect.ts";
import { noSuchSchedule } from "./read-schedule.ts";

/** Its runs go with it; their sweeps stay. */
export async function deleteSchedule(db: Queries, name: string): Promise<void> {
  const { count } = await db.schedule.deleteMany({ where: { name } });
  if (count === 0) throw noSuchSchedule(name);
}
