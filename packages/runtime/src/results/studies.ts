import type { Page, StudyDocument, StudyItem, StudyResults } from "@fluxfloor/contracts";
import type { SweepJob } from "@fluxfloor/contracts/jobs";
import { fromWireJob, type Wire } from "@fluxfloor/contracts/rpc";
import { type Channel, callJson, downloadJson } from "./channel.ts";
import {
  type NewSweep,
  type SweepReceipt,
  type SweepsQuery,
  toWireSweep,
  unlessMissing,
} from "./sweeps.ts";

/** Each is as its twin among the calls about sweeps. */
export interface StudyCalls {
  createStudy(study: NewSweep<object>): Promise<SweepReceipt>;
  findStudySubmission(idempotency: Wire.Idempotency): Promise<SweepReceipt | undefined>;
  getStudy(id: string): Promise<StudyDocument>;
  getStudyResults(id: string): Promise<StudyResults>;
  listStudies(query?: SweepsQuery): Promise<Page<StudyItem>>;
  cancelStudy(id: string): Promise<StudyDocument>;
  deleteStudy(id: string): Promise<void>;
  /** Makes the sweeps that studies need next. Answers with the jobs to enqueue. */
  advanceStudies(): Promise<{ jobs: SweepJob[]; askSoon: boolean }>;
}

export function studyCalls(channel: Channel): StudyCalls {
  return {
    createStudy: (study) =>
      channel.call("createStudy", toWireSweep(study)) as Promise<SweepReceipt>,
    findStudySubmission: (key) =>
      (channel.call("findStudySubmission", key) as Promise<SweepReceipt>).catch(unlessMissing),
    getStudy: (id) => callJson(channel, "getStudy", { id }),
    getStudyResults: (id) => downloadJson(channel, "getStudyResults", { id }),
    listStudies: ({ search, status, ...page } = {}) =>
      downloadJson(channel, "listStudies", { search, status, page }),
    cancelStudy: (id) => callJson(channel, "cancelStudy", { id }),
    async deleteStudy(id) {
      await channel.call("deleteStudy", { id });
    },
    async advanceStudies() {
      const { jobs, askSoon } = await channel.call("advanceStudies", {});
      return { jobs: jobs.map(fromWireJob), askSoon };
    },
  };
}
