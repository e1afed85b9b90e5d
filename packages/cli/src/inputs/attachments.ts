import type { Client } from "@fluxfloor/client";
import {
  BUILTIN_INSTRUMENT,
  FluxfloorError,
  type Pins,
  parseReference,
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

function modelAt(flag: string, models: string[], flags: ImportFlags): Attachment {
  const names = models.map((text) => parseReference(text).name);
  const index = names.findIndex((name) => flag.startsWith(`${name}=`));
  if (index < 0) {
    refuse(
      `--model ${flag}: write NAME=FILE, where NAME is a detector's model or a varied instrument. ` +
        `This sweep has ${names.join(", ") || "none"}.`,
    );
  }
  return instrumentAt(flag.slice(names[index].length + 1), models[index], flags);
}

function seriesAt(path: string, [reference]: string[], flags: SeriesFlags): Attachment {
  if (reference === undefined) refuse("--series: this sweep names no series in its noise.");
  const options = seriesOptionsOf(flags);
  const bytes = readBytes(path);
  const send: Attachment["send"] = (client, name) => client.addSeries(name, bytes, options);
  return { kind: "series", reference, path, send };
}

/** The built-in name is reserved, so a file that stands in for it goes by its own. */
function nameForFile(instrument: string | undefined, path: string): string {
  if (instrument === undefined) {
    refuse("--instrument: this study varies its instrument. Give each as --model NAME=FILE.");
  }
  if (instrument !== BUILTIN_INSTRUMENT) return instrument;
  const stem = stemOf(path);
  return stem === BUILTIN_INSTRUMENT ? `${stem}-file` : stem;
}

/** What a sweep or a study names. `instrument` is undefined where a study varies it. */
export interface Named extends Record<keyof Pins, string[]> {
  instrument: string | undefined;
}

/** Reads the files that the flags give. `instrument` is the name of that flag's file. */
export function readAttachments(
  named: Named,
  flags: AttachmentFlags,
): { instrument?: string; attachments: Attachment[] } {
  const { instrument, model = [], series } = flags;
  if (instrument === undefined && model.length === 0) {
    if (flags.sensitivityUnit ?? flags.modeOrder ?? flags.channel) {
      refuse("--sensitivity-unit, --mode-order and --channel need --instrument or --model.");
    }
  }
  if (series === undefined && (flags.unit ?? flags.targetStar ?? flags.corrections)) {
    refuse("--unit, --target-star and --corrections need --series.");
  }
  const own =
    instrument === undefined
      ? undefined
      : instrumentAt(instrument, nameForFile(named.instrument, instrument), flags);
  const models = named.instruments.filter((text) => text !== named.instrument);
  const attachments = [
    ...(own ? [own] : []),
    ...model.map((flag) => modelAt(flag, models, flags)),
    ...(series === undefined ? [] : [seriesAt(series, named.series, flags)]),
  ];
  return { instrument: own?.reference, attachments };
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
