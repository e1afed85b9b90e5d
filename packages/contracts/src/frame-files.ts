// An observation's files, as the server has read them.
import { z } from "zod";
import { labelSchema } from "./names.ts";
import { seriesOptionsSchema } from "./series.ts";

export const extensionSchema = z.union([labelSchema, z.int().min(0).transform(String)]).optional();

export const framesQuerySchema = z.strictObject({
  extension: extensionSchema.describe(
    "The name or number of the frames' extension. Default: SCI, or the only cube",
  ),
  name: labelSchema.optional().describe("The file's name, for results and messages"),
  as: z
    .enum(["frames", "any", "angles", "telemetry"])
    .default("frames")
    .describe(
      "frames: frames or a PSF. any: the same, but a file with no frames is stored to be passed over. angles: for derotateDeg. telemetry: a CSV table",
    ),
  unit: seriesOptionsSchema.shape.unit.optional().describe("Of a telemetry table. Default: nm"),
});
export type FramesQuery = z.infer<typeof framesQuerySchema>;

const point = z.array(z.number());

const frameHeaderSchema = z
  .object({
    observatory: z.enum(["jwst", "roman"]),
    star: z.enum(["target", "reference"]),
    target: z.string(),
    filter: z.string().describe("With any pupil and mask, parted by slashes"),
    center: point.describe("The star's row and column, from 0"),
    masPerPixel: z.number(),
    northDeg: z.number().describe("The direction of north, from +column towards +row"),
    eastDeg: z.number().describe("northDeg + 90, or northDeg − 90 in a mirrored image"),
    wcs: z
      .object({ pixel: point, raDec: point, degreesPerPixel: z.array(point) })
      .describe("A row and column, its place on the sky, and east and north by column and row"),
    startMjd: z.number().describe("Of the first frame"),
    seconds: z.number().describe("Each frame's exposure"),
    stepSeconds: z.number().describe("From one frame's start to the next. Default: seconds"),
    unit: z.string().describe("BUNIT"),
    quantity: z.string().describe("What the unit measures, without any per second"),
    isRate: z.boolean(),
    countsPerUnit: z.number().describe("For a rate, each second"),
    oversampling: z.number().describe("Of a simulated image, over the detector's pixels"),
  })
  .partial();
/** What a FITS header says of the frames under it. */
export type FrameHeader = z.infer<typeof frameHeaderSchema>;

/** All that planning needs to know of an upload. Those of version 0.2 have only a shape. */
export interface FramesSummary {
  /** Frame, row, column, after any axis of rolls. */
  shape: number[];
  name?: string;
  /** Each run of frames that has a header of its own. */
  parts?: { frames: number; header: FrameHeader }[];
  /** A hash of each frame's values. Empty for a frame that has one value throughout. */
  fingerprints?: string[];
  /** Why it is to be passed over, where the header or the content says so. */
  passedOver?: string;
  /** Files with one `exposure` are products of the same photons. The lowest `rank` is the best. */
  product?: { exposure: string; rank: number };
  /** Where it is a box out of larger frames: the box's first row and column, and their shape. */
  crop?: { origin: number[]; image: number[] };
  angles?: number[];
  telemetry?: { modes: number[]; valuesNm: number[][]; isTarget: boolean[] };
}

export const framesDocumentSchema = z.object({
  digest: z.string().describe("Names this file in an observation"),
  shape: z.array(z.int()).describe("Frame, row, column, after any axis of rolls"),
  name: z.string().nullable(),
  header: frameHeaderSchema.nullable().describe("What the header of its first frame says"),
  passedOver: z.string().nullable().describe("Why it is not taken for frames"),
});
export type FramesDocument = z.infer<typeof framesDocumentSchema>;
