import { labelSchema, nameSchema, queryCount, queryNumber } from "@fluxfloor/contracts";
import { z } from "zod";

export const nameParams = z.object({ name: nameSchema });
export const versionParams = z.object({
  name: labelSchema.describe("A name, for its newest version, or name@digest"),
});

export function pageFields(most: number = 1000): {
  limit: z.ZodOptional<z.ZodType<number>>;
  cursor: z.ZodOptional<z.ZodString>;
} {
  return {
    limit: queryCount.pipe(z.int().min(1).max(most)).optional().describe("The most items to list"),
    cursor: z.string().max(1000).optional().describe("The nextCursor of the page before"),
  };
}

export const pageQuery = z.strictObject(pageFields());

export const cellFields = {
  detector: labelSchema.optional(),
  separation: queryNumber.optional().describe("λ/D"),
  angleDeg: queryNumber.optional(),
  cutoff: queryCount.optional(),
};
