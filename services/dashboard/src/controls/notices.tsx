import type { ReactNode } from "react";
import type { Resource } from "../server/use-resource.ts";

export function ErrorNotice({ message }: { message: string | undefined }): ReactNode {
  if (!message) return null;
  return (
    <p className="notice error" role="alert">
      {message}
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
