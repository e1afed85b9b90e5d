import { strToU8 } from "fflate";

export interface ReportFile {
  /** Lower-case letters, digits, hyphens and dots: never a path. */
  name: string;
  bytes: Uint8Array;
}

export function textFile(name: string, text: string): ReportFile {
  return { name, bytes: strToU8(text) };
}

export function jsonFile(name: string, value: unknown, indent?: number): ReportFile {
  return textFile(name, `${JSON.stringify(value, null, indent)}\n`);
}
