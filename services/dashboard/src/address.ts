import { useMemo, useSyncExternalStore } from "react";

/** Where the user is: the part of the URL after `#/`. */
export interface Address {
  steps: string[];
  query: URLSearchParams;
}

type Query = Record<string, string | number | null | undefined>;

function decode(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}

function parse(hash: string): Address {
  const [path, ...query] = hash.replace(/^#/, "").split("?");
  return {
    steps: path.split("/").filter(Boolean).map(decode),
    query: new URLSearchParams(query.join("?")),
  };
}

export function hrefOf(steps: string[], query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return `#/${steps.map(encodeURIComponent).join("/")}${search && `?${search}`}`;
}

export function goTo(steps: string[], query?: Query): void {
  location.hash = hrefOf(steps, query);
}

/** Keeps a choice in the URL, without a new entry in the history. */
export function remember(changes: Query): void {
  const { steps, query } = parse(location.hash);
  history.replaceState(null, "", hrefOf(steps, { ...Object.fromEntries(query), ...changes }));
  dispatchEvent(new HashChangeEvent("hashchange"));
}

function subscribe(notify: () => void): () => void {
  addEventListener("hashchange", notify);
  return () => removeEventListener("hashchange", notify);
}

export function useAddress(): Address {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  return useMemo(() => parse(hash), [hash]);
}

/** A number in the URL's query, if it has one under that key. */
export function numberIn(query: URLSearchParams, key: string): number | undefined {
  const value = Number(query.get(key) || Number.NaN);
  return Number.isFinite(value) ? value : undefined;
}
