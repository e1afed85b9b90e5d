import { differingExcerpts, type Run, type Spec, type SweepDocument } from "@fluxfloor/contracts";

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
    .map((what) => {
      const [baseline, current] = differingExcerpts(
        [before.get(what) || "none", now.get(what) || "none"],
        LONGEST_VALUE,
      );
      return { what, baseline, current };
    });
}
