// A wavefront sensor: each frame's mean of some modes, with a normal error.
import type { Visit, VisitFields } from "@fluxfloor/contracts";
import type { Aberration } from "../instrument/optics.ts";
import { RandomStream } from "../math/random/stream.ts";
import type { DrawKey, Draws } from "./source.ts";

export type Telemetry = NonNullable<VisitFields["telemetry"]>;

/** Fills a row for each frame and a column for each sensed mode, in nm. */
export function sense(
  { modes, errorNm }: Telemetry,
  { visit, aberrations }: { visit: Visit; aberrations: Aberration[] },
  { seed, dataset }: DrawKey,
  draws: Draws,
  out: Draws,
): void {
  const columns = new Map(
    aberrations.flatMap(({ kind, mode }, j) => (kind === "phase" ? [[mode + 1, j]] : [])),
  );
  modes.forEach((mode, i) => {
    const [stream, j] = [new RandomStream(seed, dataset, "sensor", mode), columns.get(mode)];
    visit.forEach(({ hours }, t) => {
      const trueNm = j === undefined ? 0 : aberrations[j].size * draws.data[t * draws.stride + j];
      out.data[t * out.stride + i] = trueNm + (errorNm / Math.sqrt(hours)) * stream.normal();
    });
  });
}
