import {
  type ObservationRequest,
  observationDocumentSchema,
  observationInputSchema,
  observationManifestSchema,
  uploadsIn,
} from "@fluxfloor/contracts";
import { planObservation, referencesOf } from "@fluxfloor/detection";
import type { ResultsClient } from "@fluxfloor/runtime";
import { readCatalogue } from "../catalogue.ts";
import type { RoutedKind } from "../submissions/kind.ts";

async function shapesOf(results: ResultsClient, digests: string[]): Promise<Map<string, number[]>> {
  const shapes = new Map<string, number[]>();
  for (const digest of digests) {
    const blob = /^[0-9a-f]{64}$/.test(digest) ? await results.statBlob(digest) : undefined;
    if (!blob?.summaryJson) break;
    shapes.set(digest, JSON.parse(blob.summaryJson).shape);
  }
  return shapes;
}

export const OBSERVATIONS: RoutedKind<"observation", ObservationRequest> = {
  name: "observation",
  schemas: {
    body: observationInputSchema,
    document: observationDocumentSchema,
    item: observationDocumentSchema,
    manifest: observationManifestSchema,
  },
  summaries: {
    submit: "Search frames for companions, with no sweep",
    cancel: "Stop an observation",
    delete: "Delete it and its frames",
  },
  async plan({ results, settings }, request) {
    const [catalogue, shapes] = await Promise.all([
      readCatalogue(results, referencesOf(request)),
      shapesOf(results, uploadsIn(request)),
    ]);
    return planObservation(request, { ...catalogue, shapes }, settings);
  },
};
