import { type ReactNode, useEffect, useState } from "react";
import { remember } from "../address.ts";
import { Labelled } from "./labelled.tsx";

const TYPING_PAUSE_MS = 250;

/** Keeps what is typed in the URL's `search`. */
export function SearchBox({ search, hint }: { search: string; hint?: string }): ReactNode {
  const [typed, setTyped] = useState<string>();
  useEffect(() => {
    if (typed === undefined) return undefined;
    const timer = setTimeout(() => {
      remember({ search: typed, cursor: null });
      setTyped(undefined);
    }, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return (
    <Labelled label="Search" hint={hint}>
      {(control) => (
        <input
          {...control}
          type="search"
          maxLength={200}
          value={typed ?? search}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
    </Labelled>
  );
}
