// A file is uploaded as soon as it is chosen, so that a draft needs to keep only its digest.
import { type FramesDocument, hasCode, messageOf } from "@fluxfloor/contracts";
import { useState } from "react";
import { plainWords } from "../../controls/plain-words.ts";
import { noteRefusal, useConnection } from "../../server/connection.ts";
import { useResource } from "../../server/use-resource.ts";
import { type Draft, readDraft, writeDraft } from "../drafts.ts";
import type { Field } from "../fields.ts";
import { useFormState } from "../use-form.ts";
import { valueAt } from "../values.ts";
import { entriesOf, filesValue, isDigest, splitOf, withNames } from "./entries.ts";

const queues = new Map<string, Promise<void>>();
/** The files chosen since the page was loaded, by digest and by name, to read again in another way. */
const chosen = new Map<string, File>();
const underWay = new Set<string>();
const documents = new Map<string, FramesDocument | "gone">();

/** Resolves when the uploads that a draft has started have ended. */
export function uploadsOf(draftKey: string): Promise<void> {
  return queues.get(draftKey) ?? Promise.resolve();
}

export interface Uploads {
  entries: string[];
  /** What the server read from an entry, or why there is nothing. */
  stateOf(entry: string): FramesDocument | "gone" | "uploading" | "missing" | undefined;
  failure: string | undefined;
  /** The field's extension or unit. */
  option: string;
  add(files: File[], replaces: boolean): void;
  /** Reads the files again. Those that the page no longer holds must be chosen again. */
  setOption(option: string): void;
}

export function useUploads(field: Field): Uploads {
  const { draft, draftKey, set } = useFormState();
  const { client } = useConnection();
  const { as, option: optionPath = [] } = field.style.upload ?? {};
  const [failures, setFailures] = useState<Record<string, string>>({});
  const entries = entriesOf(field.value);
  const optionKey = `${field.path} option`;
  const optionIn = ({ aside, values }: Draft): string =>
    String(aside[optionKey] ?? (optionPath.length > 0 ? valueAt(values, optionPath) : "") ?? "");
  const awaits = (entry: string): boolean => !isDigest(entry) && !underWay.has(entry);
  const latest = (): Draft => readDraft(draftKey) as Draft;

  const unknown = entries.filter((entry) => isDigest(entry) && !documents.has(entry));
  useResource(
    [unknown.length > 0],
    async (scoped) => {
      for (const digest of unknown)
        documents.set(digest, await scoped.getUpload(digest).catch(goneIfAbsent));
      return {};
    },
    { version: unknown[0] },
  );

  async function upload(file: File, name: string): Promise<void> {
    const option = { [as === "telemetry" ? "unit" : "extension"]: optionIn(latest()) || undefined };
    try {
      const document = await client.addFrames(file, { ...option, as, name });
      chosen.set(document.digest, file);
      documents.set(document.digest, document);
      const value = valueAt(latest().values, field.steps);
      const now = entriesOf(value);
      if (now.includes(name))
        set(field, filesValue(now.with(now.indexOf(name), document.digest), splitOf(value)));
    } catch (error) {
      noteRefusal(error);
      setFailures((old) => ({
        ...old,
        [name]: plainWords(messageOf(error)).replace(/^The file/, () => name),
      }));
    }
    underWay.delete(name);
  }

  function send(files: File[], next: unknown): void {
    setFailures({});
    for (const file of files) {
      const name = nameOf(file);
      chosen.set(name, file);
      underWay.add(name);
      queues.set(
        draftKey,
        uploadsOf(draftKey).then(() => upload(file, name)),
      );
    }
    set(field, next);
  }

  function setOption(option: string): void {
    writeDraft(draftKey, { ...latest(), aside: { ...latest().aside, [optionKey]: option } });
    const names = entries.map((entry) => {
      const file = chosen.get(entry);
      return file
        ? nameOf(file)
        : isDigest(entry)
          ? (Object(documents.get(entry)).name ?? "A stored file")
          : entry;
    });
    send(
      entries.flatMap((entry) => chosen.get(entry) ?? []),
      filesValue(names, splitOf(field.value)),
    );
  }

  return {
    entries,
    stateOf: (entry) =>
      isDigest(entry) ? documents.get(entry) : underWay.has(entry) ? "uploading" : "missing",
    failure: entries
      .map((entry) => (Object.hasOwn(failures, entry) ? failures[entry] : ""))
      .find(Boolean),
    option: optionIn(draft),
    add: (files, replaces) =>
      send(files, withNames(replaces ? [] : field.value, files.map(nameOf), awaits)),
    setOption,
  };
}

function nameOf({ name }: File): string {
  return name.replace(/\p{Cc}/gu, "").slice(-200);
}

function goneIfAbsent(error: unknown): "gone" {
  if (!hasCode(error, "not-found")) throw error;
  return "gone";
}
