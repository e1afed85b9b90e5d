import { FluxfloorError } from "@fluxfloor/contracts";

export function invalidSeries(fileName: string, message: string): FluxfloorError {
  return new FluxfloorError("invalid-series", `${fileName}: ${message}`);
}
