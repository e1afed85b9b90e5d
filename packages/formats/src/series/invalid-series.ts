import { FluxfloorError } from "@fluxfloor/contracts";

export function invalidSeries(fileName: string, message: string): FluxfloorError {
  return new FluxfloorError("invalid-series", `${fileName}: ${message}`);
}

/** A cell or a heading, cut short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
