import type { Simulation } from "@fluxfloor/detection";
import { writeFits, zipFiles } from "@fluxfloor/formats";
import { stringify } from "yaml";

/** The tables hold only numbers and plain headings, so nothing in them needs quoting. */
export function zipSimulation({ images, tables, observation }: Simulation): Uint8Array {
  return zipFiles([
    { name: "observation.yaml", bytes: Buffer.from(stringify(observation)) },
    ...Object.entries(tables).map(([name, rows]) => ({
      name,
      bytes: Buffer.from(`${rows.join("\n")}\n`),
    })),
    ...Object.entries(images).map(([name, image]) => ({ name, bytes: writeFits([image]) })),
  ]);
}
