import type { Page, Rate, Roc, Scores, Terms } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { type Channel, callJson, downloadJson } from "./channel.ts";

export interface RatesQuery extends Wire.PageQuery {
  detector?: string;
  separation?: number;
  angleDeg?: number;
  cutoff?: number;
}

export interface OutcomeCalls {
  /** By cell, then flux ratio. A page holds 100,000 at most, which is also the default. */
  listRates(sweepId: string, query?: RatesQuery): Promise<Page<Rate>>;
  /** `cell` is an index into `cellsOf(spec)`. Fails as `conflict` before the first batch. */
  getRoc(sweepId: string, cell: number, fluxRatio?: number): Promise<Roc>;
  /** Fails as `conflict` unless the sweep has completed. */
  scoreTerms(sweepId: string, observed: Terms): Promise<Scores>;
}

export function outcomeCalls(channel: Channel): OutcomeCalls {
  return {
    listRates: (sweepId, { limit, cursor, ...cell } = {}) =>
      downloadJson(channel, "listRates", { ...cell, sweepId, page: { limit, cursor } }),
    getRoc: (sweepId, cell, fluxRatio) => callJson(channel, "getRoc", { sweepId, cell, fluxRatio }),
    scoreTerms(sweepId, { values, ...shape }) {
      const data = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
      return downloadJson(channel, "scoreTerms", { sweepId, shape, data });
    },
  };
}
