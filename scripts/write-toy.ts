import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { SweepInput } from "@fluxfloor/contracts";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { exportInstrument } from "@fluxfloor/formats";

const sweep: SweepInput = {
  name: "demo",
  instrument: "toy",
  noise: { kind: "power-law", amplitudeNm: 300 },
  companions: [{ separation: 3 }],
  precision: 0.05,
  seed: 1,
};

const folder = process.argv[2];
writeFileSync(join(folder, "toy.json"), JSON.stringify(sweep));
writeFileSync(join(folder, "toy.npz"), exportInstrument(toyInstrument({}), "npz"));
