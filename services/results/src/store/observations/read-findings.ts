import { type Findings, FluxfloorError } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";
import { requireObservation } from "./find-observation.ts";

export async function readFindings(
  db: Queries,
  id: string,
): Promise<Findings & { mapsKey: string }> {
  const { status, findings, mapsKey } = await requireObservation(db, id);
  if (findings && mapsKey) return { ...JSON.parse(findings), mapsKey };
  throw new FluxfloorError("conflict", `Observation ${id} is ${status}, and has no results.`);
}
