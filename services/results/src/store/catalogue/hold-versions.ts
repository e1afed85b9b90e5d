import { FluxfloorError, parseReference } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";

/**
 * Keeps versions, each given as name@digest, from being deleted until the transaction ends. By then
 * whatever pins them is stored, and a deletion sees it.
 */
export async function holdVersions(tx: Queries, versions: Wire.VersionQuery[]): Promise<void> {
  for (const { kind, reference } of versions) {
    const { name, digest } = parseReference(reference);
    const held = await tx.$executeRaw`
      SELECT FROM versions WHERE kind = ${kind} AND name = ${name} AND digest = ${digest}
      FOR KEY SHARE`;
    if (held > 0) continue;
    throw new FluxfloorError("conflict", `The ${kind} "${name}" has just been deleted.`);
  }
}
