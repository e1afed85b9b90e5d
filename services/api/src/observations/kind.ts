import {
  type FramesSummary,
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

export async function findUpload(
  results: ResultsClient,
  digest: string,
): Promise<FramesSummary | undefined> {
  const blob = /^[0-9a-f]{64}$/.test(digest) ? await results.statBlob(digest) : undefined;
  return blob?.summaryJson ? JSON.parse(blob.summaryJson) : undefined;
}

/** It stops at the first that is missing. */
async function findUploads(
  results: ResultsClient,
  digests: string[],
): Promise<Map<string, FramesSummary>> {
  const uploads = new Map<string, FramesSummary>();
  for (const digest of digests) {
    const summary = await findUpload(results, digest);
    if (!summary) break;
    uploads.set(digest, summary);
  }
  return uploads;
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
    const [catalogue, uploads] = await Promise.all([
      readCatalogue(results, referencesOf(request)),
      findUploads(results, uploadsIn(request)),
    ]);
    return planObservation(request, { ...catalogue, uploads }, settings);
  },
  // The files of `frames` stand sorted in `science` and `reference`.
  manifest: ({ request, spec: { frames, ...observation } }) => ({
    observation,
    request: request ?? undefined,
  }),
};
