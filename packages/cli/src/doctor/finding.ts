export interface Finding {
  what: string;
  /** A warning costs speed or safety. A problem keeps fluxfloor from running. */
  level: "ok" | "warning" | "problem";
  text: string;
}

export type Verdict = Omit<Finding, "what">;

export function ok(text: string): Verdict {
  return { level: "ok", text };
}

export function warning(text: string): Verdict {
  return { level: "warning", text };
}
