import { type FluxfloorError, fieldErrors } from "@fluxfloor/contracts";

export function refusal(path: string, message: string): FluxfloorError {
  return fieldErrors("invalid-recipe", [{ path, message }]);
}
