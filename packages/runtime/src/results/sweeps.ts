import {
  hasCode,
  type Page,
  type Plan,
  type Preparation,
  type SweepDocument,
  type SweepItem,
  type SweepStatus,
  toProblem,
} from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { type Channel, callJson, downloadJson } from "./channel.ts";

export interface NewSweep<P = Plan> {
  plan: P;
  /** Of the product. */
  version: string;
  numericalVersion: number;
  idempotency?: Wire.Idempotency;
  /** The uploaded versions that the plan pins, as name@digest. They must still exist. */
  uploads?: Wire.VersionQuery[];
}

export interface SweepReceipt {
  id: string;
  status: SweepStatus;
  /** False where the idempotency key already had its sweep. */
  created: boolean;
}

export interface SweepsQuery extends Wire.PageQuery {
  /** Part of the name, the instrument or the id. */
  search?: string;
  status?: SweepStatus;
  /** The id of the study whose sweeps are listed. Without it, studies' sweeps are left out. */
  study?: string;
}

/** A call about a sweep that does not exist fails as `not-found`, unless it says otherwise. */
export interface SweepCalls {
  /** Fails as `too-many-sweeps` or `idempotency-conflict`. */
  createSweep(sweep: NewSweep): Promise<SweepReceipt>;
  /** The sweep that a key already has, so that a repeated request need not be planned again. */
  findSubmission(idempotency: Wire.Idempotency): Promise<SweepReceipt | undefined>;
  getSweep(id: string): Promise<SweepDocument>;
  /** Cheap enough to poll. Undefined where the sweep is gone. */
  getStatus(id: string): Promise<SweepStatus | undefined>;
  listSweeps(query?: SweepsQuery): Promise<Page<SweepItem>>;
  getExperiment(id: string): Promise<{ plan: Plan; preparation: Preparation | null }>;
  /** Can be repeated. Fails as `conflict` where the sweep has completed or failed. */
  cancelSweep(id: string): Promise<SweepDocument>;
  /** Does nothing where the sweep is finished or gone. */
  failSweep(id: string, error: unknown): Promise<void>;
  /** Also stops an unfinished sweep. Fails as `conflict` for a schedule's baseline. */
  deleteSweep(id: string): Promise<void>;
}

export function toWireSweep({
  plan,
  idempotency,
  uploads = [],
  ...versions
}: NewSweep<object>): Wire.NewSweep {
  return { ...versions, idempotency, uploads, planJson: JSON.stringify(plan) };
}

export function unlessMissing(error: unknown): undefined {
  if (!hasCode(error, "not-found")) throw error;
  return undefined;
}

export function sweepCalls(channel: Channel): SweepCalls {
  return {
    createSweep: (sweep) =>
      channel.call("createSweep", toWireSweep(sweep)) as Promise<SweepReceipt>,
    findSubmission: (idempotency) =>
      (channel.call("findSubmission", idempotency) as Promise<SweepReceipt>).catch(unlessMissing),
    getSweep: (id) => callJson(channel, "getSweep", { id }),
    getStatus: (id) =>
      channel.call("getStatus", { id }).then(({ status }) => status as SweepStatus, unlessMissing),
    listSweeps: ({ search, status, study, ...page } = {}) =>
      downloadJson(channel, "listSweeps", { search, status, study, page }),
    async getExperiment(id) {
      const { planJson, preparationJson } = await channel.call("getExperiment", { id });
      return { plan: JSON.parse(planJson), preparation: JSON.parse(preparationJson ?? "null") };
    },
    cancelSweep: (id) => callJson(channel, "cancelSweep", { id }),
    async failSweep(id, error) {
      await channel.call("failSweep", { id, problemJson: JSON.stringify(toProblem(error)) });
    },
    async deleteSweep(id) {
      await channel.call("deleteSweep", { id });
    },
  };
}
