import type { Run, Spec, SweepDocument } from "@fluxfloor/contracts";

const LONGEST_VALUE = 500;

function pinned(pins: Record<string, string>): string {
  return Object.entries(pins)
    .map(([name, digest]) => (name.endsWith(digest) ? name : `${name}@${digest}`))
    .sort()
    .join(", ");
}

/** A sweep's facts by the name under which a difference is reported. */
function factsOf({ pins, provenance, spec }: SweepDocument): Map<string, string> {
  const fields = (Object.keys(spec) as (keyof Spec)[]).filter((field) => field !== "name");
  return new Map([
    ["instrument", pinned(pins.instruments)],
    ["series", pinned(pins.series)],
    ["version", provenance.version],
    ["numerical version", String(provenance.numericalVersion)],
    ["BLAS", provenance.blas.join(", ")],
    ...fields.map((field) => [`sweep.${field}`, JSON.stringify(spec[field])] as const),
  ]);
}

function shorten(text: string = ""): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text || "none";
}

/** What differs between two runs. Seeds that were drawn always do, and are left out. */
export function differences(
  baseline: SweepDocument,
  current: SweepDocument,
  seedIsDrawn: boolean,
): Run["differences"] {
  const [before, now] = [factsOf(baseline), factsOf(current)];
  return [...new Set([...before.keys(), ...now.keys()])]
    .filter((what) => before.get(what) !== now.get(what))
    .filter((what) => !(seedIsDrawn && what === "sweep.seed"))
    .map((what) => ({
      what,
      baseline: shorten(before.get(what)),
      current: shorten(now.get(what)),
    }));
}
