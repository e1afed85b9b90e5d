import { randomInt } from "node:crypto";
import {
  labelSchema,
  manifestSchema,
  type Sweep,
  type SweepInput,
  sweepDocumentSchema,
  sweepItemSchema,
  sweepSchema,
  withPlainDefaults,
} from "@fluxfloor/contracts";
import { planSweep, referencesOf } from "@fluxfloor/detection";
import { slowPath } from "@fluxfloor/linalg";
import { readCatalogue } from "../catalogue.ts";
import type { RoutedKind } from "../submissions/kind.ts";

export const EXAMPLE_SWEEP: SweepInput = {
  noise: { kind: "power-law", amplitudeNm: 130 },
  companions: [{ separation: 4 }],
};

const study = labelSchema
  .optional()
  .describe("A study's id, for its sweeps, which are otherwise left out");

export const SWEEPS: RoutedKind<"sweep", Sweep> = {
  name: "sweep",
  schemas: {
    body: sweepSchema,
    document: sweepDocumentSchema,
    item: sweepItemSchema,
    manifest: manifestSchema,
    listQuery: { study },
  },
  summaries: {
    submit: "Submit a sweep",
    cancel: "Stop a sweep, and keep its results so far",
    delete: "Stop a sweep, and free its storage",
  },
  example: EXAMPLE_SWEEP,
  identity: withPlainDefaults,
  async plan({ results, settings }, sweep) {
    const catalogue = await readCatalogue(results, referencesOf(sweep));
    return planSweep(sweep, catalogue, settings, randomInt(2 ** 32), slowPath());
  },
  manifest: ({ spec, pins }) => ({
    seed: spec.seed,
    instrumentDigest: pins.instruments[spec.instrument],
  }),
};
