import { type Blocker, COLLECTIONS } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import type { Resource } from "../server/use-resource.ts";
import { plainWords } from "./plain-words.ts";

const SECTIONS = { ...COLLECTIONS, schedule: "schedules" };

interface ErrorProps {
  message: string | undefined;
  /** What is in the way of a refused delete. Each gets a link. */
  blockers?: Blocker[];
}

export function ErrorNotice({ message, blockers = [] }: ErrorProps): ReactNode {
  if (!message) return null;
  return (
    <p className="notice error" role="alert">
      {plainWords(message)}
      {blockers.map(({ kind, id, name }) => (
        <a key={`${kind} ${id}`} className="blocker" href={hrefOf([SECTIONS[kind], id])}>
          Open the {kind} {name ?? id.slice(0, 8)}
        </a>
      ))}
    </p>
  );
}

interface LoadedProps<T> {
  resource: Resource<T>;
  /** Shown until the data comes. */
  waiting?: string;
  children(data: T): ReactNode;
}

export function Loaded<T>({ resource, waiting = "Loading…", children }: LoadedProps<T>): ReactNode {
  if (resource.data !== undefined) return children(resource.data);
  if (resource.error) return <ErrorNotice message={resource.error} />;
  return (
    <p className="waiting" role="status">
      {waiting}
    </p>
  );
}
