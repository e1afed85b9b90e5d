// Runs the studies of docs/missions.md, "A Roman proposal", and holds its tables against them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseDocument } from "@fluxfloor/formats";
import { buildBuiltin } from "@fluxfloor/optics";
import { beforeAll, expect, it } from "vitest";
import { runStudyLocally } from "../bench/local-study.ts";
import { ROOT } from "./support/command.ts";

const page = readFileSync(join(ROOT, "docs/missions.md"), "utf8").split("\n## ")[1];
let instrument: ReturnType<typeof buildBuiltin>;
beforeAll(() => {
  instrument = buildBuiltin();
});

function run(name: string) {
  const file = join(ROOT, `examples/${name}.study.yaml`);
  return runStudyLocally(instrument, parseDocument(readFileSync(file), name));
}

/** The last two cells of the page's row are the hours on the target and the elapsed hours. */
function expectShown(label: string, { low, high, elapsedLow, elapsedHigh, reason, limitedBy }) {
  const line = page.split("\n").find((each) => each.startsWith(`| ${label} |`));
  if (reason) return expect(line).toMatch(new RegExp(`${reason}.*${limitedBy ?? ""}`));
  const [hours, elapsed] = line.split("|").slice(-3, -1).map(Number.parseFloat);
  // The page has three digits.
  const isWithin = (value, least, most) => value > 0.995 * least && value < 1.005 * most;
  expect([isWithin(hours, low, high), isWithin(elapsed, elapsedLow, elapsedHigh)], line).toEqual([
    true,
    true,
  ]);
}

it("ten targets get the hours that the manual shows, in few sweeps", () => {
  const { rows, sweeps } = run("roman-proposal");
  expect(rows).toHaveLength(10);
  for (const row of rows) expectShown(row.target, row);
  expect(sweeps.length).toBeLessThanOrEqual(15);
});

it("the visit is shortest with a share of 4 to 10% on the reference star", () => {
  const { rows } = run("reference-share");
  const stepOf = ({ values }) => values["visit.cycle.reference.hours"];
  for (const row of rows) expectShown(String(stepOf(row)), row);
  const [best, second] = rows.toSorted((a, b) => a.elapsedHours - b.elapsedHours);
  expect([best, second].map(stepOf).sort()).toEqual([0.25, 0.75]);
});
