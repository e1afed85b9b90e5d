import { createHash, timingSafeEqual } from "node:crypto";

export interface Grant {
  /** Tells tokens apart in logs and rate limits without giving one away. */
  label: string;
  mayWrite: boolean;
}

function digestOf(token: string): Buffer {
  return createHash("sha256").update(token).digest();
}

/**
 * Finds what an Authorization header grants. Digests are compared, and always all of them, so the
 * time taken tells nothing of a token's length, content or place in the list.
 */
export function createTokenCheck(
  apiTokens: string[],
  readTokens: string[],
): (authorization: string | undefined) => Grant | undefined {
  const known = [
    ...apiTokens.map((token, i) => ({ token, label: `api-${i + 1}`, mayWrite: true })),
    ...readTokens.map((token, i) => ({ token, label: `read-${i + 1}`, mayWrite: false })),
  ].map(({ token, ...grant }) => ({ digest: digestOf(token), grant }));
  return (authorization) => {
    const offered = /^Bearer +(\S.*)$/i.exec(authorization ?? "");
    if (!offered) return undefined;
    const digest = digestOf(offered[1]);
    // A token in both lists only reads.
    return known.filter((entry) => timingSafeEqual(entry.digest, digest)).at(-1)?.grant;
  };
}
