import { FluxfloorError, type Plan } from "@fluxfloor/contracts";
import type { PrepareJob } from "@fluxfloor/contracts/jobs";
import { artifactsOf, firstRound, NUMERICAL_VERSION } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import { violatesForeignKey } from "../../database/errors.ts";
import type { Prisma } from "../../generated/client.ts";
import { readBestLimit, readLimits } from "../outcomes/read-limits.ts";
import { judgeRun } from "../schedules/judge-run.ts";
import type { NewRow, StoredKind } from "../submissions/kind.ts";
import { isId } from "../submissions/rows.ts";
import { totalsOf } from "../work/extend-sweep.ts";
import { describeSweep } from "./describe-sweep.ts";

/** In place of a study's id: the sweeps of every study. */
const ANY_STUDY = "any";

export function blobKeysOf(plan: Plan): string[] {
  const { instruments, series } = plan.pins;
  const artifacts = artifactsOf(plan).map(({ key }) => key);
  return [...Object.values(instruments), ...Object.values(series), ...artifacts];
}

export async function insertSweep(
  tx: Queries,
  row: NewRow & Partial<Prisma.SweepCreateManyInput>,
  version: string,
): Promise<PrepareJob[]> {
  const plan: Plan = JSON.parse(row.plan);
  const { name, instrument } = plan.spec;
  await tx.sweep.createMany({
    data: {
      ...row,
      name,
      instrument,
      version,
      numericalVersion: NUMERICAL_VERSION,
      blobKeys: blobKeysOf(plan),
      ...totalsOf(plan.spec, firstRound(plan)),
    },
  });
  return [{ kind: "prepare", sweepId: row.id, ahead: row.batchesAhead }];
}

export const SWEEPS: StoredKind<"sweep"> = {
  name: "sweep",
  insert: insertSweep,
  // Studies' sweeps take no room from others.
  counted: { studyId: null },
  describe: async (_, sweep) => describeSweep(sweep),
  async item(db, sweep) {
    const { request, pins, provenance, ranks, distinctRuns, independentRuns, artifacts, ...item } =
      describeSweep(sweep);
    if (item.status !== "completed") return item;
    return { ...item, bestLimit: await readBestLimit(db, sweep) };
  },
  results: readLimits,
  /** By part of the name or the instrument. A study's sweeps are folded under it, unless sought by id. */
  matching({ text, id, untitled }, { study }) {
    if (study !== undefined && study !== ANY_STUDY && !isId(study)) return [];
    const studyId = study === ANY_STUDY ? { not: null } : study;
    const named = text && [{ name: text }, { instrument: text }, ...(untitled ? [untitled] : [])];
    return [{ studyId: studyId ?? null, OR: named }, ...(id ? [{ id, studyId }] : [])];
  },
  async ended(tx, sweep) {
    await tx.jobStart.deleteMany({ where: { sweepId: sweep.id } });
    await judgeRun(tx, sweep);
  },
  checkDelete({ id, studyId }) {
    if (!studyId) return;
    const cause = `Sweep ${id} belongs to study ${studyId}. Delete the study, which takes its sweeps along.`;
    throw new FluxfloorError("conflict", cause, [], [{ kind: "study", id: studyId, name: null }]);
  },
  /** Its terms, limits, rates and analyses go with it. */
  remove: (db, { id }) =>
    db.sweep.deleteMany({ where: { id } }).catch(async (error) => {
      if (!violatesForeignKey(error)) throw error;
      const schedule = await db.schedule.findFirst({ where: { baselineSweepId: id } });
      const cause = `Sweep ${id} is the baseline of the schedule ${schedule?.name}. Accept another baseline, or delete the schedule, first.`;
      const blockers = schedule && [
        { kind: "schedule", id: schedule.name, name: schedule.name } as const,
      ];
      throw new FluxfloorError("conflict", cause, [], blockers ?? undefined);
    }),
};
