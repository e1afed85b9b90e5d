import type { Client } from "@fluxfloor/client";
import type { ReactNode } from "react";
import { useAction } from "../server/use-action.ts";
import { ErrorNotice } from "./notices.tsx";

const REVOKE_AFTER_MS = 60_000;

export function saveFile(name: string, content: string | Uint8Array): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(
    new Blob([content as BlobPart], { type: "application/octet-stream" }),
  );
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_AFTER_MS);
}

interface DownloadProps {
  label: string;
  fileName: string;
  load(client: Client): Promise<string | Uint8Array>;
}

/** A button and not a link, because a link cannot carry the token. */
export function Download({ label, fileName, load }: DownloadProps): ReactNode {
  const { busy, problem, run } = useAction();
  return (
    <>
      <button
        type="button"
        aria-busy={busy}
        onClick={() => run(async (client) => saveFile(fileName, await load(client)))}
      >
        {label}
        {busy && ": preparing…"}
      </button>
      <ErrorNotice message={problem?.detail} />
    </>
  );
}
