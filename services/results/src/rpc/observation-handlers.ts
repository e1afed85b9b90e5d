import type { Settings } from "@fluxfloor/runtime";
import type { Database } from "../database/connect.ts";
import { createObservation } from "../store/observations/create-observation.ts";
import { deleteObservation } from "../store/observations/delete-observation.ts";
import { describeObservation, requireObservation } from "../store/observations/find-observation.ts";
import {
  cancelObservation,
  completeObservation,
  failObservation,
} from "../store/observations/finish-observation.ts";
import { listObservations } from "../store/observations/list-observations.ts";
import { listUnfinishedObservations } from "../store/observations/list-unfinished.ts";
import { readFindings } from "../store/observations/read-findings.ts";
import { startObservation } from "../store/observations/start-observation.ts";
import type { Upkeep } from "../upkeep.ts";
import { asChunks, asDocument, asEmpty } from "./messages.ts";
import type { Handlers } from "./server.ts";

type Own = Exclude<Extract<keyof Handlers, `${string}Observation${string}`>, "scoreObservation">;

export function observationHandlers(needs: {
  db: Database;
  upkeep: Upkeep;
  settings: Settings;
}): Pick<Handlers, Own> {
  const { db, upkeep, settings } = needs;
  return {
    createObservation: (created) => createObservation(db, created, settings.maxUnfinishedSweeps),
    getObservation: ({ id }) => asDocument(requireObservation(db, id).then(describeObservation)),
    listObservations: (query) => asChunks(() => listObservations(db, query)),
    getObservationFindings: ({ id }) => asChunks(() => readFindings(db, id)),
    cancelObservation: ({ id }) => asDocument(cancelObservation(db, id)),
    deleteObservation: ({ id }) => asEmpty(deleteObservation(db, id).then(upkeep.noteDeletion)),
    listUnfinishedObservations: () => asDocument(listUnfinishedObservations(db)),
    startObservation: (start) => asDocument(startObservation(db, start, settings.maxJobStarts)),
    completeObservation: (outcome) => asEmpty(completeObservation(db, outcome)),
    failObservation: ({ id, problemJson }) =>
      asEmpty(failObservation(db, id, JSON.parse(problemJson))),
  };
}
