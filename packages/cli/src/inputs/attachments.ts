import type { Client } from "@fluxfloor/client";
import {
  BUILTIN_INSTRUMENT,
  FluxfloorError,
  type Pins,
  parseReference,
  referencesOf,
  type Sweep,
} from "@fluxfloor/contracts";
import { blame, readBytes, readInstrumentBytes, stemOf } from "./files.ts";
import {
  type ImportFlags,
  importOptionsOf,
  type SeriesFlags,
  seriesOptionsOf,
} from "./import-options.ts";
import { describeNewVersion, newestDigest } from "./newest-version.ts";

export interface AttachmentFlags extends ImportFlags, SeriesFlags {
  instrument?: string;
  model?: string[];
  series?: string;
}

/** A file to upload before the sweep, and the text by which the sweep names it. */
export interface Attachment {
  kind: keyof Pins;
  reference: string;
  path: string;
  send(client: Client, name: string): Promise<{ digest: string }>;
}

function refuse(message: string): never {
  throw new FluxfloorError("invalid-request", message);
}

function instrumentAt(path: string, reference: string, flags: ImportFlags): Attachment {
  const options = importOptionsOf(flags);
  const bytes = readInstrumentBytes(path);
  const send: Attachment["send"] = (client, name) => client.addInstrument(name, bytes, options);
  return { kind: "instruments", reference, path, send };
}

function modelAt(flag: string, sweep: Sweep, flags: ImportFlags): Attachment {
  const models = referencesOf(sweep).instruments.filter((text) => text !== sweep.instrument);
  const names = models.map((text) => parseReference(text).name);
  const index = names.findIndex((name) => flag.startsWith(`${name}=`));
  if (index < 0) {
    refuse(
      `--model ${flag}: write NAME=FILE, where NAME is a detector's model. ` +
        `This sweep has ${names.join(", ") || "none"}.`,
    );
  }
  return instrumentAt(flag.slice(names[index].length + 1), models[index], flags);
}

function seriesAt(path: string, sweep: Sweep, flags: SeriesFlags): Attachment {
  const [reference] = referencesOf(sweep).series;
  if (reference === undefined) refuse("--series: this sweep names no series in its noise.");
  const options = seriesOptionsOf(flags);
  const bytes = readBytes(path);
  const send: Attachment["send"] = (client, name) => client.addSeries(name, bytes, options);
  return { kind: "series", reference, path, send };
}

/** The built-in name is reserved, so a file that stands in for it goes by its own. */
function nameForFile(sweep: Sweep, path: string): string {
  if (sweep.instrument !== BUILTIN_INSTRUMENT) return sweep.instrument;
  const stem = stemOf(path);
  return stem === BUILTIN_INSTRUMENT ? `${stem}-file` : stem;
}

/** Reads the files that the flags give. The sweep may take its instrument's name from one. */
export function readAttachments(
  written: Sweep,
  flags: AttachmentFlags,
): { sweep: Sweep; attachments: Attachment[] } {
  const { instrument, model = [], series } = flags;
  if (instrument === undefined && model.length === 0) {
    if (flags.sensitivityUnit ?? flags.modeOrder ?? flags.channel) {
      refuse("--sensitivity-unit, --mode-order and --channel need --instrument or --model.");
    }
  }
  if (series === undefined && (flags.unit ?? flags.targetStar)) {
    refuse("--unit and --target-star need --series.");
  }
  const sweep =
    instrument === undefined
      ? written
      : { ...written, instrument: nameForFile(written, instrument) };
  const attachments = [
    ...(instrument === undefined ? [] : [instrumentAt(instrument, sweep.instrument, flags)]),
    ...model.map((flag) => modelAt(flag, sweep, flags)),
    ...(series === undefined ? [] : [seriesAt(series, sweep, flags)]),
  ];
  return { sweep, attachments };
}

/** Gives the digest of each upload. One that is not the version that the sweep pins is an error. */
export async function uploadAttachments(client: Client, attachments: Attachment[]): Promise<Pins> {
  const pins: Pins = { instruments: Object.create(null), series: Object.create(null) };
  for (const { kind, reference, path, send } of attachments) {
    const wanted = parseReference(reference);
    const replaced = await newestDigest(client, kind, wanted.name).catch(blame(path));
    const { digest } = await send(client, wanted.name).catch(blame(path));
    if (digest !== replaced) {
      console.error(await describeNewVersion(client, { kind, name: wanted.name, path }, replaced));
    }
    if (wanted.digest && wanted.digest !== digest) {
      refuse(
        `${path}: is not the version of ${wanted.name} that this run is pinned to. Its digest is ` +
          `${digest}, not ${wanted.digest}. Give the first run's file, with the same options.`,
      );
    }
    pins[kind][reference] = digest;
  }
  return pins;
}
