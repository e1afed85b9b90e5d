import fc from "fast-check";
import { expect, test } from "vitest";
import { FluxfloorError, parseOrThrow, sweepSchema } from "../src/index.ts";

const noise = (fields) => ({ noise: { kind: "power-law", amplitudeNm: 130, ...fields } });
const detector = (fields) => ({ detectors: [fields] });

function refusal(changes) {
  try {
    const sweep = { ...noise({}), companions: [{ separation: 4 }], ...changes };
    parseOrThrow(sweepSchema, sweep, "invalid-sweep");
    return "accepted";
  } catch (error) {
    if (!(error instanceof FluxfloorError)) throw error;
    return error.message;
  }
}

test.each([
  [
    noise({ amplitudeNm: "130 nm" }),
    'must be a number, not "130 nm". Write 130, without the unit.',
  ],
  [noise({ amplitudeNm: "0.13 um" }), /Convert it to the field's own unit.*in nm RMS/],
  [{ companions: [{ separation: "200 mas" }] }, /Convert it.*λ\/D/],
  [{ companions: [{ separation: 4, angleDeg: "45°" }] }, "Write 45, without the unit."],
  [noise({ exponent: "−1.5" }), "Write -1.5."],
  [noise({ exponent: "-1,5" }), "Write -1.5, with a decimal point."],
  [{ datasets: "5,000" }, 'not "5,000". Write 5000, without separators.'],
  [{ datasets: "5000" }, "Write 5000, without quotes."],
  [{ datasets: "many" }, "Write one number"],
  [{ datasets: 1000.5 }, "datasets: must be a whole number, not 1000.5."],
  [{ datasets: null }, "datasets: is empty"],
  [{ framesPerDataset: 1 }, "must be at least 2, not 1."],
  [{ target: { fpr: "0.1%" } }, "Write 0.001."],
  [{ fluxRatios: ["3×10⁻⁸", "10^-7"] }, /\[0\].*Write 3e-8\.\n.*\[1\].*Write 1e-7\./],
  [{ name: 2024 }, "Put it in quotes."],
  [{ frames_per_dataset: 5 }, "frames_per_dataset: unknown field. Did you mean framesPerDataset?"],
  [{ detecotrs: [] }, "Did you mean detectors?"],
  [{ companions: [{ separation: 4, angle: 0 }] }, "Did you mean angleDeg?"],
  [noise({ rms: 3 }), "Did you mean totalRmsNm?"],
  [noise({ kind: undefined }), 'noise.kind: must be "power-law", '],
  [{ companions: [{ separation: "4 λ/D" }] }, "Write 4, without the unit."],
  [{ fpr: 0.01 }, "Did you mean fpr, which goes under target?"],
  [noise({ seed: 1 }), "Did you mean seed, which goes at the top level?"],
  [{ target: { colour: 1 } }, "The fields here are fpr, tpr."],
  [detector({ kind: "raw", cutoffs: [1] }), "It goes with kind: projection."],
  [detector({ kind: "klip" }), "Write kind: raw or kind: projection, with klipComponents."],
  [detector({ kind: "quadratic" }), "Write kind: projection, with response: quadratic."],
  [detector({ kind: "Covariance" }), 'Did you mean "covariance"?'],
  [detector({ kind: "raw", uncertainty: "pool" }), /not "pool"\. Did you mean "pooled"\?/],
  [noise({ kind: "power_law" }), 'Did you mean "power-law"?'],
  [noise({ amplitudeNm: [10, 130] }), /not a list\..*a study.*vary: { noise\.amplitudeNm: /],
  [{ datasets: { from: 300, to: 900, steps: 3 } }, /a study.*vary: { datasets: /],
  [{ "\u001b[2J\u009b\n": 1 }, "\\u001b[2J\\u009b\\n: unknown field"],
])("%j is told %s", (changes, message) => {
  expect(refusal(changes)).toMatch(message);
});

test("any value in any place ends in a coded error, or passes", () => {
  const places = [(value) => value, noise, detector, (value) => ({ companions: [value] })];
  const keys = fc.constantFrom("kind", "cutoffs", "amplitudeNm", "target", "constructor", "noise");
  const property = fc.property(
    fc.constantFrom(...places),
    fc.dictionary(fc.oneof(keys, fc.string()), fc.jsonValue({ maxDepth: 2 })),
    (place, fields) => !/undefined|\[object/.test(refusal(place(fields))),
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});
