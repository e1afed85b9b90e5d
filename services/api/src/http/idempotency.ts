import { createHash } from "node:crypto";
import { labelSchema } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { z } from "zod";

export const submitHeaders = z.looseObject({
  "idempotency-key": labelSchema
    .optional()
    .describe("The same request sent again under the same key is run once"),
});

export function idempotencyOf(request: object, key?: string): Wire.Idempotency | undefined {
  if (key === undefined) return undefined;
  return { key, fingerprint: createHash("sha256").update(JSON.stringify(request)).digest("hex") };
}
