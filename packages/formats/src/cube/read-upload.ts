// One file of an observation, as it is stored, with the summary that planning reads.
import { createHash } from "node:crypto";
import {
  FluxfloorError,
  type FramesQuery,
  type FramesSummary,
  hasCode,
} from "@fluxfloor/contracts";
import { countOf, type NumericArray } from "../array/numeric-array.ts";
import { bytesOf } from "../bytes.ts";
import { cropIn } from "../fits/crop-fits.ts";
import { importSeries } from "../series/import-series.ts";
import type { ReadContext } from "../source.ts";
import { frameHeader } from "./frame-header.ts";
import { productOf } from "./products.ts";
import { readAngles } from "./read-angles.ts";
import { openCube } from "./read-cube.ts";

export interface Upload {
  cube: NumericArray;
  summary: FramesSummary;
}

const NO_CUBE: NumericArray = { shape: [0, 0, 0], data: new Float32Array() };
/** A table is kept in the plan, so it is bounded like one. */
const MOST_TABLE_VALUES = 1e6;

/** In single precision, so that a copy in another format has the same. */
function fingerprintsOf({ shape, data }: NumericArray): string[] {
  const pixels = countOf(shape.slice(-2));
  return Array.from({ length: countOf(shape.slice(0, -2)) }, (_, t) => {
    const frame = new Float32Array(data.subarray(t * pixels, (t + 1) * pixels));
    const first = frame.find(Number.isFinite);
    if (!frame.some((value) => Number.isFinite(value) && value !== first)) return "";
    return createHash("sha256").update(bytesOf(frame)).digest("base64url").slice(0, 12);
  });
}

function readFrames(bytes: Uint8Array, context: ReadContext, query: Partial<FramesQuery>): Upload {
  const { cube, parts } = openCube(bytes, context, query);
  const [{ cards }] = parts;
  const summary = {
    shape: cube.shape,
    parts: parts.map(({ frames, cards }) => ({ frames, header: frameHeader(cards, frames) })),
    fingerprints: fingerprintsOf(cube),
    crop: cropIn(cards),
    ...productOf(cards, query.name ?? ""),
  };
  return { cube, summary };
}

function readTable(
  bytes: Uint8Array,
  context: ReadContext,
  { as, unit = "nm" }: Partial<FramesQuery>,
): Partial<FramesSummary> {
  const checkSize = (values: number): void => {
    if (values <= MOST_TABLE_VALUES) return;
    const message = `has ${values} values, past the limit of ${MOST_TABLE_VALUES}. Keep a row for each frame.`;
    throw new FluxfloorError("limit-exceeded", `${context.fileName}: ${message}`);
  };
  if (as === "angles") {
    const angles = readAngles(bytes, context);
    checkSize(angles.length);
    return { angles };
  }
  const { nollModes: modes, coefficientsNm, isTarget } = importSeries(bytes, { unit }, context);
  checkSize(coefficientsNm.length);
  const valuesNm = Array.from(isTarget, (_, t) => [
    ...coefficientsNm.subarray(t * modes.length, (t + 1) * modes.length),
  ]);
  return { telemetry: { modes, valuesNm, isTarget: Array.from(isTarget, Boolean) } };
}

export function readUpload(
  bytes: Uint8Array,
  context: ReadContext,
  query: Partial<FramesQuery> = {},
): Upload {
  const { as, name } = query;
  const noFrames = (facts: Partial<FramesSummary>): Upload => ({
    cube: NO_CUBE,
    summary: { shape: NO_CUBE.shape, name, ...facts },
  });
  if (as === "angles" || as === "telemetry") return noFrames(readTable(bytes, context, query));
  try {
    const { cube, summary } = readFrames(bytes, context, query);
    return { cube, summary: { ...summary, name } };
  } catch (error) {
    // A damaged file may have held frames, so it is never passed over.
    if (as !== "any" || !(hasCode(error, "invalid-frames") || hasCode(error, "unsupported-format")))
      throw error;
    const cause = (error as Error).message.replace(`${context.fileName}: `, "").split(". ")[0];
    return noFrames({ passedOver: `no frames: it ${cause.replace(/\.$/, "")}` });
  }
}
