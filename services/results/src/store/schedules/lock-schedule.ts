import type { Queries } from "../../database/connect.ts";
import type { Schedule } from "../../generated/client.ts";

/** The schedule, which no other transaction changes until this one ends. */
export async function lockSchedule(tx: Queries, name: string): Promise<Schedule | null> {
  await tx.$executeRaw`SELECT FROM schedules WHERE name = ${name} FOR UPDATE`;
  return tx.schedule.findUnique({ where: { name } });
}
