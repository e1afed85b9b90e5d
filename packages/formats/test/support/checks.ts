import { type ErrorCode, FluxfloorError } from "@fluxfloor/contracts";
import fc from "fast-check";
import { expect } from "vitest";
import type { NumericArray, ReadContext } from "../../src/index.ts";

export const CONTEXT: ReadContext = { fileName: "upload.bin", maxUnpackedBytes: 2 ** 22 };
export const SEEDED = { seed: 20240, numRuns: 200 };

/** Every refusal has a code and starts with the file's name. */
export function expectRefusal(action: () => unknown, code: ErrorCode, message: RegExp): void {
  expect(action).toThrow(expect.objectContaining({ code }));
  expect(action).toThrow(/^upload\.bin: /);
  expect(action).toThrow(message);
}

export function numericArrays(minAxes: number, complex: boolean): fc.Arbitrary<NumericArray> {
  const shapes = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: minAxes, maxLength: 4 });
  return fc.tuple(shapes, fc.boolean()).chain(([shape, single]) => {
    const count = shape.reduce((a, b) => a * b, 1);
    const size = { minLength: count, maxLength: count };
    const part = single ? fc.float32Array(size) : fc.float64Array(size);
    const parts = complex ? { data: part, imaginary: part } : { data: part };
    return fc.record({ shape: fc.constant(shape), ...parts }, { noNullPrototype: true });
  }) as fc.Arbitrary<NumericArray>;
}

/** The file with a few bytes overwritten, and perhaps cut short. Headers are hit most often. */
export function corruptions(file: Uint8Array): fc.Arbitrary<Uint8Array> {
  const last = file.length - 1;
  const places = fc.oneof(
    fc.noBias(fc.nat(last)),
    fc.noBias(fc.nat(Math.min(last, 400))),
    fc.noBias(fc.integer({ min: Math.max(0, last - 600), max: last })),
  );
  const values = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x22, 0x2d, 0x39, 0x7f, 0xff));
  const edits = fc.array(fc.tuple(places, values), { minLength: 1, maxLength: 4 });
  return fc.tuple(edits, fc.option(places, { freq: 2 })).map(([changes, end]) => {
    const bytes = new Uint8Array(file);
    for (const [place, value] of changes) bytes[place] = value;
    return bytes.subarray(0, end ?? undefined);
  });
}

/** Damage either goes unnoticed, and `read` may then check the result, or ends in a coded 4xx. */
export function expectCodedErrors(file: Uint8Array, read: (bytes: Uint8Array) => unknown): void {
  let refusals = 0;
  const property = fc.property(corruptions(file), (bytes) => {
    const before = process.memoryUsage().arrayBuffers;
    try {
      read(bytes);
    } catch (error) {
      if (!(error instanceof FluxfloorError) || error.code === "internal") throw error;
      refusals++;
    }
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(4 * CONTEXT.maxUnpackedBytes);
  });
  fc.assert(property, { ...SEEDED, numRuns: 500 });
  expect(refusals).toBeGreaterThan(0);
}
