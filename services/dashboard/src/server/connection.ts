import { type Client, createClient } from "@fluxfloor/client";
import { hasCode } from "@fluxfloor/contracts";
import { useSyncExternalStore } from "react";

interface Connection {
  client: Client;
  token: string | undefined;
  /** The server has answered 401 to this token, or to the lack of one. */
  refused: boolean;
  /** For each request that found the server away, the way to try it again now. */
  waiting: (() => void)[];
}

const TOKEN_KEY = "fluxfloor-token";

export const SERVER = new URL(".", location.href).href;

/** What lasts as long as the tab. Undefined where the browser forbids storage. */
export function tabStorage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

function connect(token: string | undefined): Connection {
  return { client: createClient({ server: SERVER, token }), token, refused: false, waiting: [] };
}

let connection = connect(tabStorage()?.getItem(TOKEN_KEY) ?? undefined);
const listeners = new Set<() => void>();

function update(changes: Partial<Connection>): void {
  connection = { ...connection, ...changes };
  for (const notify of listeners) notify();
}

function subscribe(notify: () => void): () => void {
  listeners.add(notify);
  return () => listeners.delete(notify);
}

export function useConnection(): Connection {
  return useSyncExternalStore(subscribe, () => connection);
}

export function setToken(token: string | undefined): void {
  if (token) tabStorage()?.setItem(TOKEN_KEY, token);
  else tabStorage()?.removeItem(TOKEN_KEY);
  update(connect(token));
}

/** Brings up the token prompt if that is what the error calls for. */
export function noteRefusal(error: unknown): void {
  if (hasCode(error, "unauthorized")) update({ refused: true });
}

export function noteAway(retry: () => void, away: boolean): void {
  const others = connection.waiting.filter((other) => other !== retry);
  const wasAway = others.length < connection.waiting.length;
  if (away !== wasAway) update({ waiting: away ? [...others, retry] : others });
}

export function retryWaiting(): void {
  for (const retry of connection.waiting) retry();
}
