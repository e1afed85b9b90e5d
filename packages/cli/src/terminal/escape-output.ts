import { format } from "node:util";
import { printable } from "@fluxfloor/contracts/printable";

/**
 * Keys, headings and header cards of a user's file are quoted in messages, and a terminal would
 * obey an escape sequence among them. The progress line writes its own to the stream itself.
 */
export function escapeOutput(): void {
  for (const name of ["log", "error"] as const) {
    const write = console[name];
    console[name] = (...parts): void => write(printable(format(...parts)));
  }
}
