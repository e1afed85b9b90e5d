import type { Instrument, Position } from "@fluxfloor/contracts";
import { describeShape } from "../array/numeric-array.ts";
import type { Layout } from "./axes.ts";
import { type Contents, invalid, RESHAPE, type RequiredName, requireReal } from "./contents.ts";

/** No coronagraph works below this, and wavelengths in µm or m all fall below it. */
const SHORTEST_WAVELENGTH_NM = 50;

export function readDarkHole(
  contents: Contents,
): Pick<Instrument, "height" | "width" | "darkHole"> {
  const { shape, data } = requireReal(contents, "dark_hole");
  const refuse = (message: string): Error => invalid(contents.fileName, "dark_hole", message);
  const lengths = shape.length > 2 ? shape.filter((length) => length !== 1) : shape;
  if (lengths.length !== 2) {
    const cure = lengths.length === 1 ? RESHAPE : "Save it as one image, rows × columns.";
    throw refuse(`is ${describeShape(shape)}. ${cure}`);
  }
  if (!data.every(Number.isFinite)) {
    throw refuse("holds NaN or infinity. Use 1 inside the dark hole and 0 outside.");
  }
  const darkHole = new Uint8Array(data.length).map((_, pixel) => (data[pixel] === 0 ? 0 : 1));
  if (!darkHole.includes(1)) throw refuse("is empty. Make it non-zero inside the dark hole.");
  return { height: lengths[0], width: lengths[1], darkHole };
}

/** A positive number for each wavelength that is taken. The file may give one for them all. */
function readPerChannel(contents: Contents, name: RequiredName, layout: Layout): number[] {
  const { data } = requireReal(contents, name);
  if (data.length !== 1 && data.length !== layout.channels) {
    const cure = `Save one number, or one for each wavelength of field (${layout.channels}).`;
    throw invalid(contents.fileName, name, `holds ${data.length} values. ${cure}`);
  }
  const values = layout.taken.map((channel) => data[data.length === 1 ? 0 : channel]);
  const stray = values.find((value) => !(Number.isFinite(value) && value > 0));
  if (stray === undefined) return values;
  throw invalid(contents.fileName, name, `is ${stray}. Save a positive number.`);
}

export function readWavelengthsNm(contents: Contents, layout: Layout): number[] {
  const wavelengthsNm = readPerChannel(contents, "wavelength_nm", layout);
  const shortest = Math.min(...wavelengthsNm);
  if (shortest >= SHORTEST_WAVELENGTH_NM) return wavelengthsNm;
  const message = `is ${shortest}, which looks like µm or m. Save it in nm.`;
  throw invalid(contents.fileName, "wavelength_nm", message);
}

export function readPixelsPerLambdaD(contents: Contents, layout: Layout): number {
  const values = readPerChannel(contents, "pixels_per_lambda_d", layout);
  if (new Set(values).size === 1) return values[0];
  throw invalid(
    contents.fileName,
    "pixels_per_lambda_d",
    `is ${values.join(", ")}, but a band has one camera and one λ/D. Sample every channel on the ` +
      "same pixels of the sky, and save one number: that of the λ/D in which psf_positions are.",
  );
}

export function readCenter(contents: Contents): [number, number] {
  const { data } = requireReal(contents, "center");
  // Adding 0 turns −0 into 0, so that every format gives the same bundle.
  if (data.length === 2 && data.every(Number.isFinite)) return [data[0] + 0, data[1] + 0];
  const message = "is not two finite numbers. Save the star's row and column, from 0.";
  throw invalid(contents.fileName, "center", message);
}

export function readPositions(contents: Contents, count: number): Position[] {
  const { shape, data } = requireReal(contents, "psf_positions");
  const refuse = (message: string): Error => invalid(contents.fileName, "psf_positions", message);
  const inRows = shape.at(-1) === 2;
  if (data.length !== 2 * count || shape.length > 2 || !(inRows || shape[0] === 2)) {
    throw refuse(
      `is ${describeShape(shape)}, but psfs has ${count} images. ` +
        `Save ${count} × 2: a separation in λ/D and an angle in degrees for each.`,
    );
  }
  const seen = new Map<string, number>();
  return Array.from({ length: count }, (_, index) => {
    const separation = data[inRows ? 2 * index : index];
    const angleDeg = data[inRows ? 2 * index + 1 : count + index] + 0;
    const where = `has ${separation} λ/D, ${angleDeg}° at index ${index}`;
    if (!Number.isFinite(separation) || !Number.isFinite(angleDeg) || separation < 0) {
      throw refuse(`${where}. Save finite numbers, and no negative separation.`);
    }
    const key = `${separation} ${((angleDeg % 360) + 360) % 360}`;
    if (seen.has(key)) throw refuse(`${where}, as at index ${seen.get(key)}. Keep one PSF there.`);
    seen.set(key, index);
    return { separation, angleDeg };
  });
}
