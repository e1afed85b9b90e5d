// A sweep and a study, as `run` sees them.
import { randomUUID } from "node:crypto";
import type { Client } from "@fluxfloor/client";
import {
  BUILTIN_INSTRUMENT,
  mapReferences,
  mapStudyReferences,
  type Pins,
  type Provenance,
  referencesOf,
  type Study,
  type Sweep,
  studyReferences,
} from "@fluxfloor/contracts";
import type { Named } from "../inputs/attachments.ts";
import { pinnedBy } from "../inputs/references.ts";
import { announceSweep, type OutputFlags, presentSweep, watchSweep } from "./follow.ts";
import { announceStudy, presentStudy, watchStudy } from "./study.ts";

export interface Submitted {
  id: string;
  pins: Pins;
  announce(): void;
}

export interface Runnable {
  what: "sweep" | "study";
  named: Named;
  /** On another instrument if one is given, and with whatever `pins` holds pinned. */
  submit(client: Client, instrument: string | undefined, pins: Pins): Promise<Submitted>;
  cancel(client: Client, id: string): Promise<void>;
  remove(client: Client, id: string): Promise<void>;
  /** Waits for its end. The function that it gives prints the results. */
  watch(client: Client, id: string): Promise<(flags: OutputFlags) => Promise<Provenance>>;
}

export function runnableSweep(sweep: Sweep): Runnable {
  return {
    what: "sweep",
    named: { ...referencesOf(sweep), instrument: sweep.instrument },
    async submit(client, instrument = sweep.instrument, pins) {
      const body = mapReferences({ ...sweep, instrument }, pinnedBy(pins));
      const { id } = await client.submitSweep(body, { idempotencyKey: randomUUID() });
      const stored = await client.getSweep(id);
      return { id, pins: stored.pins, announce: () => announceSweep(stored) };
    },
    cancel: (client, id) => client.cancelSweep(id),
    remove: (client, id) => client.deleteSweep(id),
    async watch(client, id) {
      const ended = await watchSweep(client, id);
      return (flags) => presentSweep(client, ended, flags).then(() => ended.provenance);
    },
  };
}

export function runnableStudy(study: Study): Runnable {
  const own = String(study.sweep.instrument ?? BUILTIN_INSTRUMENT);
  return {
    what: "study",
    named: { ...studyReferences(study), instrument: study.vary.instrument ? undefined : own },
    async submit(client, instrument, pins) {
      const sweep = instrument ? { ...study.sweep, instrument } : study.sweep;
      const body = mapStudyReferences({ ...study, sweep }, pinnedBy(pins));
      const { id } = await client.submitStudy(body, { idempotencyKey: randomUUID() });
      const stored = await client.getStudy(id);
      return { id, pins: stored.pins, announce: () => announceStudy(stored) };
    },
    cancel: (client, id) => client.cancelStudy(id),
    remove: (client, id) => client.deleteStudy(id),
    async watch(client, id) {
      const ended = await watchStudy(client, id);
      return (flags) => presentStudy(client, ended, flags).then(() => ended.provenance);
    },
  };
}
