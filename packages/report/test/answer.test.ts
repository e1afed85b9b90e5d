import { expect, test } from "vitest";
import { answerData, answersOf, answerText, describeAnswer, notesOn } from "../src/answer.ts";
import { describePrecision } from "../src/effort.ts";
import { describeQuestion } from "../src/question.ts";
import { limit, spec, sweep } from "./results.ts";

test("every gain is the position's best raw limit over the held-out one, and KLIP is not raw", () => {
  const best = [
    limit("raw", 1, { angleDeg: 90 }),
    limit("klip", 2),
    limit("raw", 4),
    limit("raw-pooled", 8),
    limit("pooled", 1, { heldOutFluxRatio: 2 }),
    limit("control", null),
    limit("covariance", 1),
  ];
  expect(answersOf(spec, best).map(({ gain }) => gain)).toEqual([1, 2, 1, 0.5, 2, null, 4]);
});

test("a table leads with the held-out limit, and says where there is none", () => {
  const answers = answersOf(spec, [
    limit("raw", 4e-8),
    limit("pooled", 5e-9, { cutoff: 5, heldOutFluxRatio: 1e-8 }),
    limit("control", 2e-8, { cutoff: 1, heldOutFluxRatio: null }),
  ]);
  expect(answerText(answers, { positions: false }).rows.slice(1)).toEqual([
    [
      "pooled",
      "1.0×10⁻⁸",
      "8.0×10⁻⁹ to 1.2×10⁻⁸",
      "20.00",
      "4.0× over raw",
      "5",
      "5.0×10⁻⁹",
      "★ best",
    ],
    [
      "control",
      "2.0×10⁻⁸, not held out",
      "1.8×10⁻⁸ to 2.2×10⁻⁸",
      "19.25",
      "–",
      "1",
      "2.0×10⁻⁸",
      "–",
    ],
  ]);
  expect(notesOn(answers).join()).toContain("biased low");
});

test("best.csv keeps its released columns first", () => {
  const best = [limit("raw", 4e-8)];
  const { columns } = answerData(spec, {
    best,
    limits: best,
    datasets: 1,
    final: true,
    warnings: [],
  });
  expect(columns.join()).toMatch(
    /^detector,separation,angleDeg,cutoff,fluxRatio,low,high,pastRank,reason,heldOutFluxRatio,rawDetector,gain,heldOutGain,datasets,final,heldOutLow,heldOutHigh/,
  );
});

test("the question and its answer are in an observer's terms", () => {
  const exposure = { starMagnitude: 5, hours: 10 };
  expect(describeQuestion({ ...sweep, spec: { ...spec, exposure } })).toMatch(
    /90% of the time at 1% false alarms, at 200 mas \(4 λ\/D\), 0°, round a star of magnitude 5, in 10 hours, with 0.5 nm RMS/,
  );
  const best = [
    limit("raw", 4e-8),
    limit("pooled", 5e-9, { heldOutFluxRatio: 2e-8 }),
    limit("covariance", 1e-8, { separationMas: 200 }),
  ];
  expect(describeAnswer(spec, best)).toMatch(
    /covariance, .* 1.0×10⁻⁸ \(Δmag 20.00\) at 200 mas .* 4.0× fainter than raw/,
  );
  expect(describeAnswer(spec, [limit("raw", null)])).toBe("No detector has a limit.");
});

test.each([
  ["running", [], "until every limit is within ±5%"],
  ["completed", [], "±5% reached"],
  ["completed", [{ code: "precision-not-reached", message: "" }], "±5% not reached"],
  ["cancelled", [], "±5% not reached"],
] as const)("the precision of a %s sweep with %j", (status, warnings, text) => {
  const precise = { ...sweep, spec: { ...spec, precision: 0.05 }, status, warnings: [...warnings] };
  expect(describePrecision(precise)).toBe(text);
});
