import type { Warning } from "@fluxfloor/contracts";
import type { Report } from "../../instrument/catalogue.ts";

/** Where planning puts what it refuses, and what it only warns of. */
export interface Notes {
  report: Report;
  warn(code: Warning["code"], message: string): void;
}

export function short(value: number): number {
  return Number(value.toPrecision(4));
}
