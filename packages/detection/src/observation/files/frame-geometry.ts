// The frames' size, the star's place in each, and their scale on the sky.
import type { InstrumentSummary, ObservationRequest, Sky } from "@fluxfloor/contracts";
import { describeGroups, groupBy, nameFiles, type Part } from "./choose-files.ts";
import { isMirrored } from "./frame-rolls.ts";
import { type Notes, short } from "./notes.ts";

/** A header and a measurement of the star's place may differ by this much, in pixels. */
const SAME_PLACE = 0.3;
/** Two statements of one scale may differ by this share, as JWST's two axes do. */
export const SAME_SCALE = 0.02;
const MOST_DISTORTION = 0.05;

export function describeImage(shape: number[]): string {
  return shape.slice(-2).join(" × ");
}

/** The rows and columns of the user's frames, before any crop. */
export function imageOf({ summary }: Part): number[] {
  return summary.crop?.image ?? summary.shape.slice(-2);
}

export function checkImages(parts: Part[], first: Part, { report, warn }: Notes): void {
  const image = describeImage(imageOf(first));
  const odd = parts.filter((part) => describeImage(imageOf(part)) !== image);
  if (odd.length > 0) {
    report(
      odd[0].path,
      `has frames of ${describeImage(imageOf(odd[0]))}, but the first science frame is ${image}. They are in ${nameFiles(odd)}.`,
    );
  }
  const flipped = parts.filter(
    ({ star, header }) =>
      star === "reference" &&
      header.wcs &&
      first.header.wcs &&
      isMirrored(header) !== isMirrored(first.header),
  );
  if (flipped.length > 0) {
    warn(
      "header-disagrees",
      `By their WCS, these reference frames are mirror images of the science frames: ${nameFiles(flipped)}. Flip them back.`,
    );
  }
}

/** The star's place in each part's whole frames. Empty where it is not known. */
export function frameCenters(
  parts: Part[],
  first: Part,
  { instrument, center: beside }: ObservationRequest,
  stored: InstrumentSummary | undefined,
  { report, warn }: Notes,
): number[][] {
  const path = typeof instrument === "string" ? "center" : "instrument.center";
  const given = typeof instrument === "string" ? beside : instrument.center;
  if (beside && path !== "center")
    report("center", "is for a stored instrument. Give instrument.center.");
  if (given) {
    const isOff = ({ header: { center = given } }: Part): boolean =>
      Math.hypot(center[0] - given[0], center[1] - given[1]) > SAME_PLACE;
    const off = parts.filter(isOff);
    if (off.length > 0) {
      const said = off[0].header.center?.map((at) => Number(at.toFixed(2))).join(", ");
      warn(
        "header-disagrees",
        `${path} is [${given.join(", ")}], but the headers put the star at [${said}] in ${nameFiles(off)}. Both are a row and a column from 0, where CRPIX counts from 1. ${path} was used. Leave it out to follow the headers.`,
      );
    }
    return parts.map(() => given);
  }
  const lacking = parts.filter(({ header }) => !header.center);
  if (lacking.length === 0) return parts.map(({ header }) => header.center ?? []);
  const image = describeImage(imageOf(first));
  const own = stored && describeImage([stored.height, stored.width]);
  if (stored && own === image) return parts.map(({ header }) => header.center ?? stored.center);
  const cause = stored
    ? `The frames are ${image} and ${instrument} is ${own}, so they are cropped about the star`
    : "It is never guessed";
  report(
    path,
    `is required: the star's row and column in the frames, from 0. ${cause}, and no header gives it in ${nameFiles(lacking)}.${stored ? ` ${otherSampling(stored)}` : ""}`,
  );
  return [];
}

export function otherSampling({ pixelsPerLambdaD }: InstrumentSummary, wanted?: number): string {
  const sampling = wanted ? `pixelsPerLambdaD: ${short(wanted)}` : "their pixelsPerLambdaD";
  const start = wanted
    ? "Build"
    : `If the frames do not have its ${short(pixelsPerLambdaD)} pixels to λ/D, build`;
  return `${start} a model that fits: put ${sampling} in a recipe, and run \`fluxfloor instrument build RECIPE\`.`;
}

/** As the headers have it. Undefined where the first target frame has no WCS. */
export function headerMasPerPixel(
  parts: Part[],
  first: Part,
  { report, warn }: Notes,
): number | undefined {
  const { masPerPixel, wcs } = first.header;
  if (!masPerPixel || !wcs) return undefined;
  const odd = parts.find(
    ({ header }) => Math.abs(Number(header.masPerPixel) / masPerPixel - 1) > SAME_SCALE,
  );
  if (odd) {
    const scales = groupBy(parts, ({ header }) =>
      header.masPerPixel ? `${header.masPerPixel.toPrecision(3)} mas` : undefined,
    );
    report(
      odd.path,
      `has pixels of several sizes: ${describeGroups(scales)}. Keep the files of one camera.`,
    );
  }
  // The matrix is a turn plus a mirrored turn. The smaller of the two is its departure from square.
  const [[a, b], [c, d]] = wcs.degreesPerPixel;
  const [less, more] = [Math.hypot(a + d, b - c), Math.hypot(a - d, b + c)].sort((x, y) => x - y);
  const distortion = (more + less) / (more - less) - 1;
  if (distortion > MOST_DISTORTION) {
    warn(
      "distorted-pixels",
      `By the WCS of ${first.name}, its pixels are ${Math.round(100 * distortion)}% longer one way than the other. They were taken as square, so separations and angles are off by up to half that. Resample the frames.`,
    );
  }
  return masPerPixel;
}

/** The star's place on the sky, from the linear part of the WCS. */
export function starOnSky(
  { header: { wcs } }: Part,
  [row, column]: number[],
): Pick<Sky, "raDeg" | "decDeg"> {
  if (wcs?.raDec.length !== 2) return { raDeg: null, decDeg: null };
  const [east, north] = wcs.degreesPerPixel.map(
    ([across, up]) => across * (column - wcs.pixel[1]) + up * (row - wcs.pixel[0]),
  );
  const [ra, dec] = wcs.raDec;
  return { raDeg: (ra + east / Math.cos((dec * Math.PI) / 180) + 360) % 360, decDeg: dec + north };
}
