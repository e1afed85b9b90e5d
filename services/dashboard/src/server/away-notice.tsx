import type { ReactNode } from "react";
import { retryWaiting, useConnection } from "./connection.ts";

export function AwayNotice(): ReactNode {
  const { waiting } = useConnection();
  if (waiting.length === 0) return null;
  return (
    <div className="notice warning away" role="alert">
      <span>
        <strong>The server is away.</strong> What is shown may be out of date. The page keeps
        trying.
      </span>
      <button type="button" className="small" onClick={retryWaiting}>
        Try now
      </button>
    </div>
  );
}
