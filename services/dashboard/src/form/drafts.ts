// What has been typed into each form. It outlasts the form's view, and a reload of the tab.
import { useState, useSyncExternalStore } from "react";
import { tabStorage } from "../server/connection.ts";
import { isSame, type Values } from "./values.ts";

export interface Draft {
  values: Values;
  /** The values as they were loaded, or last submitted. */
  start: Values;
  /** What is typed but is not in the request, by path and a word: each variant that was left, say. */
  aside: Values;
  /** The request as it was typed beside the form, until a field changes. It may be unreadable. */
  text?: string;
  /** New with each change, so that sending again after a lost answer makes no second submission. */
  idempotencyKey: string;
}

const PREFIX = "fluxfloor-draft ";
const drafts = new Map<string, Draft>();
const listeners = new Set<() => void>();

/** `crypto.randomUUID` is missing on a page served over plain HTTP. */
export function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

export function newDraft(values: Values): Draft {
  return { values, start: values, aside: {}, idempotencyKey: randomKey() };
}

export function readDraft(key: string): Draft | undefined {
  return drafts.get(key) ?? JSON.parse(tabStorage()?.getItem(PREFIX + key) ?? "null") ?? undefined;
}

/** Whether it holds typing that was never submitted. */
export function isEdited(draft: Draft | undefined): boolean {
  return draft !== undefined && (draft.text !== undefined || !isSame(draft.values, draft.start));
}

export function writeDraft(key: string, draft: Draft): void {
  drafts.set(key, draft);
  try {
    tabStorage()?.setItem(PREFIX + key, JSON.stringify(draft));
  } catch {
    // The storage is full. After a reload an older draft would pass for this one.
    tabStorage()?.removeItem(PREFIX + key);
  }
  for (const notify of listeners) notify();
}

function subscribe(notify: () => void): () => void {
  listeners.add(notify);
  return () => listeners.delete(notify);
}

/**
 * A form's draft. A reload or Back finds it as it was left. A link to the form finds it only if it
 * is edited, and otherwise starts from `values`.
 */
export function useDraft(key: string, values: Values): { draft: Draft; isResumed: boolean } {
  const [isResumed] = useState(() => {
    const stored = readDraft(key);
    const isReturn = history.state?.draft === key;
    history.replaceState({ draft: key }, "");
    drafts.set(key, stored && (isReturn || isEdited(stored)) ? stored : newDraft(values));
    if (drafts.get(key) !== stored) tabStorage()?.removeItem(PREFIX + key);
    return !isReturn && isEdited(stored);
  });
  return { draft: useSyncExternalStore(subscribe, () => drafts.get(key) as Draft), isResumed };
}
