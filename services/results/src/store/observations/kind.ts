import {
  type Findings,
  FluxfloorError,
  type ObservationDocument,
  type ObservationPlan,
  uploadsIn,
} from "@fluxfloor/contracts";
import type { ObserveJob } from "@fluxfloor/contracts/jobs";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import type { Observation } from "../../generated/client.ts";
import { lockSubmissions } from "../submissions/create.ts";
import { finishSubmission } from "../submissions/finish.ts";
import type { StoredKind } from "../submissions/kind.ts";
import { describeRow, requireRow, UNFINISHED } from "../submissions/rows.ts";

/** An observation that is estimated to take longer runs beside other jobs, not before them. */
const LONG_SECONDS = 3;

/** The job of each unfinished observation, oldest first. */
export async function listObserveJobs(db: Queries): Promise<ObserveJob[]> {
  const rows = await db.observation.findMany({
    where: { status: { in: UNFINISHED } },
    select: { id: true, coreSeconds: true },
    orderBy: { serial: "asc" },
  });
  return rows.map(({ id, coreSeconds }, ahead) => {
    const isLong = coreSeconds === null || coreSeconds > LONG_SECONDS;
    return { kind: "observe", observationId: id, ahead, isLong };
  });
}

/** From stored times alone, so that the document, and its ETag, change only with the search. */
function progressOf(row: Observation): ObservationDocument["progress"] {
  const { status, fractionDone: fraction, startedAt, progressedAt } = row;
  if (status === "completed") return { fraction: 1, etaSeconds: 0 };
  if (status !== "running" || !fraction || !startedAt || !progressedAt) {
    return { fraction, etaSeconds: null };
  }
  const spent = (progressedAt.getTime() - startedAt.getTime()) / 1000;
  return { fraction, etaSeconds: Math.round(spent * (1 / fraction - 1)) };
}

async function describeObservation(_: Queries, row: Observation): Promise<ObservationDocument> {
  const { spec, pins, frames, estimate, warnings = [] }: ObservationPlan = JSON.parse(row.plan);
  return {
    ...describeRow(row),
    status: row.status as ObservationDocument["status"],
    request: JSON.parse(row.request ?? "null"),
    progress: progressOf(row),
    estimate: estimate ?? null,
    spec,
    pins,
    frames,
    // Its results have them from then on.
    warnings: row.status === "completed" ? [] : warnings,
    best: JSON.parse(row.best ?? "null"),
    provenance: JSON.parse(row.provenance ?? "null"),
  };
}

export const OBSERVATIONS: StoredKind<"observation"> = {
  name: "observation",
  async insert(tx, row) {
    const { spec, pins, estimate }: ObservationPlan = JSON.parse(row.plan);
    const files = uploadsIn(spec);
    if ((await tx.blob.count({ where: { key: { in: files } } })) < files.length) {
      throw new FluxfloorError("conflict", "Its frames have just been deleted. Send them again.");
    }
    const blobKeys = [...files, ...[pins.instruments, pins.series].flatMap(Object.values)];
    await tx.observation.createMany({
      data: { ...row, name: spec.name, blobKeys, coreSeconds: estimate?.coreSeconds },
    });
    return (await listObserveJobs(tx)).slice(-1);
  },
  describe: describeObservation,
  item: describeObservation,
  async results(db, id) {
    const { status, findings, mapsKey } = await requireRow(db, "observation", id);
    if (findings && mapsKey) return { ...JSON.parse(findings), mapsKey };
    throw new FluxfloorError("conflict", `Observation ${id} is ${status}, and has no results.`);
  },
  failureColumns: (failure) => ({ error: JSON.stringify(failure) }),
  /** Its frames and maps go with it, unless another observation has them too. */
  remove: (db, { id }) =>
    db.$transaction(async (tx) => {
      // No submission may lose a file that it is about to name.
      await lockSubmissions(tx);
      const { blobKeys } = await requireRow(tx, "observation", id);
      await tx.observation.deleteMany({ where: { id } });
      await tx.$executeRaw`
        DELETE FROM blobs WHERE key = ANY(${blobKeys}) AND kind IN ('frames', 'maps')
          AND NOT EXISTS (SELECT FROM observations WHERE blobs.key = ANY(blob_keys))`;
    }),
};

export function recordFindings(db: Queries, record: Wire.FindingsRecord): Promise<boolean> {
  const { id, findingsJson: findings, provenanceJson: provenance, mapsKey } = record;
  const best = JSON.stringify((JSON.parse(findings) as Findings).candidates[0] ?? null);
  const outcome = { findings, best, provenance, mapsKey, blobKeys: { push: mapsKey } };
  return finishSubmission(db, OBSERVATIONS, id, { ...outcome, status: "completed" });
}
