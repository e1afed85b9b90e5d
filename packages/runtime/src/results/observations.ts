import {
  type Findings,
  type ObservationDocument,
  type ObservationPlan,
  type Page,
  type Provenance,
  toProblem,
} from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { type Channel, callJson, downloadJson } from "./channel.ts";
import type { SweepsQuery } from "./sweeps.ts";

type Receipt = Pick<ObservationDocument, "id" | "status"> & { created: boolean };

interface Outcome {
  findings: Findings;
  /** The blob that holds its maps. */
  mapsKey: string;
  provenance: Provenance;
}

export interface ObservationCalls {
  createObservation(
    plan: ObservationPlan,
    rest: Omit<Wire.NewObservation, "planJson">,
  ): Promise<Receipt>;
  getObservation(id: string): Promise<ObservationDocument>;
  listObservations(query?: SweepsQuery): Promise<Page<ObservationDocument>>;
  /** Fails as `conflict` until it has completed. */
  getFindings(id: string): Promise<Findings & Pick<Outcome, "mapsKey">>;
  cancelObservation(id: string): Promise<ObservationDocument>;
  deleteObservation(id: string): Promise<void>;
  /** Their ids, whether the queue still holds their jobs or not. */
  listUnfinishedObservations(): Promise<string[]>;
  /** Null where it need not run. One that has started too often fails here. */
  startObservation(id: string, lastFailure?: string): Promise<ObservationPlan | null>;
  /** Each does nothing where the observation is finished or gone. */
  completeObservation(id: string, outcome: Outcome): Promise<void>;
  failObservation(id: string, error: unknown): Promise<void>;
}

export function observationCalls(channel: Channel): ObservationCalls {
  return {
    createObservation: (plan, rest) =>
      channel.call("createObservation", {
        ...rest,
        planJson: JSON.stringify(plan),
      }) as Promise<Receipt>,
    getObservation: (id) => callJson(channel, "getObservation", { id }),
    listObservations: ({ search, status, ...page } = {}) =>
      downloadJson(channel, "listObservations", { search, status, page }),
    getFindings: (id) => downloadJson(channel, "getObservationFindings", { id }),
    cancelObservation: (id) => callJson(channel, "cancelObservation", { id }),
    deleteObservation: async (id) => void (await channel.call("deleteObservation", { id })),
    listUnfinishedObservations: () => callJson(channel, "listUnfinishedObservations", {}),
    startObservation: (id, lastFailure) =>
      callJson(channel, "startObservation", { id, lastFailure }),
    async completeObservation(id, { findings, mapsKey, provenance }) {
      const [findingsJson, provenanceJson] = [findings, provenance].map((each) =>
        JSON.stringify(each),
      );
      await channel.call("completeObservation", { id, findingsJson, mapsKey, provenanceJson });
    },
    async failObservation(id, error) {
      await channel.call("failObservation", { id, problemJson: JSON.stringify(toProblem(error)) });
    },
  };
}
