import type { Client } from "@fluxfloor/client";
import { useCallback, useEffect, useRef, useState } from "react";
import { useConnection } from "./connection.ts";
import { type Poller, startPoller } from "./poller.ts";

export interface Resource<T> {
  data: T | undefined;
  error: string | undefined;
  reload(): void;
}

export interface ResourceOptions<T> {
  /** When to ask again, in milliseconds; undefined for never. */
  every?: (data: T) => number | undefined;
  /** A new value loads again, while the old data stays on show. */
  version?: unknown;
}

/** What `load` gives. `names` say what is loaded: when they change, the old data goes at once. */
export function useResource<T>(
  names: unknown[],
  load: (client: Client) => Promise<T>,
  { every, version }: ResourceOptions<T> = {},
): Resource<T> {
  const { client } = useConnection();
  const key = JSON.stringify(names);
  const [state, setState] = useState<{ key: string; data?: T; error?: string }>();
  const latest = useRef({ load, every });
  latest.current = { load, every };
  const poller = useRef<Poller>(undefined);
  const loadedVersion = useRef(version);
  const reload = useCallback(() => poller.current?.wake(), []);

  useEffect(() => {
    if (loadedVersion.current !== version) reload();
    loadedVersion.current = version;
  }, [version, reload]);

  useEffect(() => {
    poller.current = startPoller(client, {
      load: (scoped) => latest.current.load(scoped),
      every: (data) => latest.current.every?.(data),
      onData: (data) =>
        setState((old) => (old?.key === key && old.data === data ? old : { key, data })),
      onError: (error) => setState({ key, error }),
    });
    return poller.current.stop;
  }, [client, key]);

  const current = state?.key === key ? state : undefined;
  return { data: current?.data, error: current?.error, reload };
}
