import { type Client, createClient } from "@fluxfloor/client";
import { FluxfloorError, hasCode } from "@fluxfloor/contracts";
import { interruptibly } from "./terminal/interruption.ts";

export interface ServerFlags {
  server?: string;
  json?: boolean;
}

export interface Session {
  /** Its requests end at Ctrl-C. */
  client: Client;
  signal: AbortSignal;
}

type Work = (session: Session) => Promise<void>;

async function withRemote(server: string, signal: AbortSignal, work: Work): Promise<void> {
  const token = process.env.FLUXFLOOR_TOKEN?.trim() || undefined;
  try {
    await work({ client: createClient({ server, token, signal }), signal });
  } catch (error) {
    if (!hasCode(error, "unauthorized")) throw error;
    const fault = token ? "does not accept the token in" : "needs a token. Put one in";
    throw new FluxfloorError("unauthorized", `${server} ${fault} FLUXFLOOR_TOKEN.`);
  }
}

async function withEmbedded(interrupted: AbortSignal, work: Work): Promise<void> {
  const { borrowStack } = await import("./embedded/local-stack.ts");
  const { url, token, lost, stop } = await borrowStack(interrupted);
  const signal = AbortSignal.any([interrupted, lost]);
  try {
    await work({ client: createClient({ server: url, token, signal }), signal });
  } finally {
    await stop();
  }
}

/** Does `work` on the server that the flags name, else on the data folder's embedded stack. */
export function withSession({ server }: ServerFlags, work: Work): Promise<void> {
  return interruptibly((signal) =>
    server ? withRemote(server, signal, work) : withEmbedded(signal, work),
  );
}
