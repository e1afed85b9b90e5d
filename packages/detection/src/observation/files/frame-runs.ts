// The table of an observation's frames, from its files.
import type {
  FrameRun,
  FramesSummary,
  ObservationPlan,
  ObservationRequest,
  ObservedFrame,
} from "@fluxfloor/contracts";
import { groupBy, nameFiles, type Part } from "./choose-files.ts";
import { frameScales } from "./frame-scales.ts";
import type { Notes } from "./notes.ts";

/** A frame that is among its own references, or in two rolls, subtracts its own companion. */
function checkRepeats(parts: Part[], runs: FrameRun[], { report }: Notes): void {
  const frames = parts.flatMap((part, i) =>
    runs[i].rollsDeg.map((rollDeg, t) => {
      const print =
        part.summary.fingerprints?.[part.index + t] ?? `${part.upload} ${part.index + t}`;
      return { ...part, rollDeg, print };
    }),
  );
  const copies = [...groupBy(frames, ({ print }) => print || undefined).values()];
  const inBoth = copies.filter((same) => same.some(({ star }) => star !== same[0].star)).flat();
  const among = (star: string): string => nameFiles(inBoth.filter((frame) => frame.star === star));
  if (inBoth.length > 0) {
    const path = inBoth[0].path === "frames" ? "frames" : "reference";
    report(
      path,
      `holds the science frames themselves, which would subtract any companion: frames of ${among("target")} are among the references, in ${among("reference")}. Leave them out of the references.`,
    );
  }
  const inRolls = copies
    .filter(
      (same) =>
        same.every(({ star }) => star === "target") &&
        same.some(({ rollDeg }) => rollDeg !== same[0].rollDeg),
    )
    .flat();
  if (inRolls.length > 0) {
    report(inRolls[0].path, `gives the same frames for both rolls, in ${nameFiles(inRolls)}.`);
  }
}

/** A clock needs each frame's start and length. Starts that repeat are a date, or a copied header. */
function hasTimes(parts: Part[]): boolean {
  const starts = new Set(parts.map(({ header }) => header.startMjd));
  return (
    starts.size === parts.length && parts.every(({ header }) => header.startMjd && header.seconds)
  );
}

export function frameRuns(
  parts: Part[],
  request: ObservationRequest,
  { rollsDeg, centers }: { rollsDeg: number[]; centers: number[][] },
  notes: Notes,
): FrameRun[] {
  const scales = frameScales(parts, request, notes);
  const isClocked = hasTimes(parts);
  const firstMjd = parts.reduce(
    (least, { header }) => Math.min(least, Number(header.startMjd)),
    Infinity,
  );
  const haveLengths = parts.every(({ header }) => header.seconds);
  let done = 0;
  const runs = parts.map(({ upload, name, star, index, count, header, summary }, i): FrameRun => {
    const { seconds = null, stepSeconds = seconds, startMjd } = header;
    const [top, left] = summary.crop?.origin ?? [0, 0];
    if (star === "target") done += count;
    return {
      upload,
      index,
      file: name,
      star,
      rollsDeg: star === "target" ? rollsDeg.slice(done - count, done) : Array(count).fill(0),
      startHours: isClocked ? 24 * (Number(startMjd) - firstMjd) : null,
      stepHours: Number(stepSeconds) / 3600,
      hours: haveLengths ? Number(seconds) / 3600 : 1,
      seconds,
      ...scales[i],
      center: [centers[i][0] - top, centers[i][1] - left],
      origin: [top, left],
    };
  });
  checkRepeats(parts, runs, notes);
  return runs;
}

/** The sensor's rows in the order of the table. With a Star column, each star's rows go to its frames. */
export function sensedModes(
  { telemetry: given, detectors = [] }: ObservationRequest,
  uploads: Map<string, FramesSummary>,
  table: ObservedFrame[],
  { report }: Notes,
): ObservationPlan["telemetry"] {
  if (!given) return undefined;
  const read = uploads.get(given.table)?.telemetry;
  if (!read)
    return void report("telemetry.table", "was not sent as a table. Send it with as=telemetry.");
  if (!detectors.some((each) => "telemetry" in each && each.telemetry))
    report("telemetry", "is used by no detector. Give one telemetry: true.");
  const { modes, valuesNm, isTarget } = read;
  if (valuesNm.length !== table.length) {
    return void report(
      "telemetry.table",
      `has ${valuesNm.length} rows, but there are ${table.length} frames, the reference star's included. Give a row for each.`,
    );
  }
  if (isTarget.every(Boolean)) return { modes, valuesNm, errorNm: given.errorNm };
  const rows = groupBy([...isTarget.keys()], (t) => (isTarget[t] ? "target" : "reference"));
  const sorted = table.map(({ star }) => valuesNm[rows.get(star)?.shift() ?? -1]);
  if (sorted.some((row) => !row)) {
    report(
      "telemetry.table",
      "its Star column does not give each star as many rows as it has frames.",
    );
  }
  return { modes, valuesNm: sorted, errorNm: given.errorNm };
}
