import { z } from "zod";

/** A name that a person chooses. It is only ever text: never a path, markup or a formula. */
export const labelSchema = z
  .string()
  .min(1, "is empty.")
  .max(200, "is longer than 200 characters.")
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), "holds a control character. Remove it.");

const PINNED = /^(.+)@([0-9a-f]{64})$/s;

/** The name of an instrument, a series or a schedule, which is also a step of a URL. */
export const nameSchema = labelSchema
  .refine((name) => name.length <= 100, "is longer than 100 characters.")
  .refine((name) => name !== "." && name !== "..", "cannot be a step of a URL. Choose another.")
  .refine((name) => !PINNED.test(name), "ends like a pinned version, name@digest. Choose another.");

/** `name` means the newest version of an instrument or series, `name@digest` one version. */
export function parseReference(reference: string): { name: string; digest?: string } {
  const pinned = PINNED.exec(reference);
  return pinned ? { name: pinned[1], digest: pinned[2] } : { name: reference };
}

export const BUILTIN_INSTRUMENT = "roman-like";
export const BUILTIN_BAND = "roman-like-band";
export const BUILTIN_INSTRUMENTS = [BUILTIN_INSTRUMENT, BUILTIN_BAND] as const;
export type BuiltinName = (typeof BUILTIN_INSTRUMENTS)[number];
