import type { FloatArray, Instrument } from "@fluxfloor/contracts";
import { invalid } from "./contents.ts";

/** Near the edge of a focal-plane mask a true peak moves by a few tenths of this. */
const FARTHEST_PEAK_LAMBDA_D = 1;

type ImageName = "field" | "sensitivity" | "intensity" | "psfs" | "measured_response";

export function imageParts(instrument: Instrument): Record<ImageName, FloatArray[]> {
  return {
    field: [instrument.field.re, instrument.field.im],
    sensitivity: [instrument.sensitivity.re, instrument.sensitivity.im],
    intensity: instrument.intensity ? [instrument.intensity] : [],
    psfs: [instrument.psfs],
    measured_response: [instrument.measuredResponse],
  };
}

/** The index of the first NaN or infinity on the pixels where the mask is `side`, or −1. */
export function findNotFinite(images: FloatArray, darkHole: Uint8Array, side: 0 | 1): number {
  for (let i = 0; i < images.length; i++) {
    if (!Number.isFinite(images[i]) && darkHole[i % darkHole.length] === side) return i;
  }
  return -1;
}

function describeImage(
  { band, modes, modeNames }: Instrument,
  name: string,
  image: number,
): string {
  const channel = (index: number): string => (band ? `channel ${index}, ` : "");
  if (name === "field" || name === "intensity") return channel(image);
  if (name !== "sensitivity") return `image ${image}, `;
  const mode = modeNames
    ? `mode "${modeNames[image % modes]}"`
    : `Noll mode ${(image % modes) + 1}`;
  return `${channel(Math.floor(image / modes))}${mode}, `;
}

export function checkFiniteInside(instrument: Instrument, fileName: string): void {
  const { darkHole, width } = instrument;
  for (const [name, parts] of Object.entries(imageParts(instrument))) {
    for (const part of parts) {
      const index = findNotFinite(part, darkHole, 1);
      if (index < 0) continue;
      const [image, pixel] = [Math.floor(index / darkHole.length), index % darkHole.length];
      throw invalid(
        fileName,
        name,
        `holds ${part[index]} inside the dark hole, at ${describeImage(instrument, name, image)}row ` +
          `${Math.floor(pixel / width)}, column ${pixel % width}. ` +
          "Mend the value, or take the pixel out of dark_hole.",
      );
    }
  }
}

function findPeak(image: FloatArray): number {
  let [peak, highest] = [-1, 0];
  for (let pixel = 0; pixel < image.length; pixel++) {
    if (image[pixel] > highest && Number.isFinite(image[pixel])) {
      [peak, highest] = [pixel, image[pixel]];
    }
  }
  return peak;
}

/** Catches swapped axes, angles in radians, separations in pixels and a wrong centre or scale. */
export function checkPsfPeaks(instrument: Instrument, fileName: string): void {
  const { height, width, center, pixelsPerLambdaD, positions, psfs } = instrument;
  const pixels = height * width;
  for (const [index, { separation, angleDeg }] of positions.entries()) {
    const which = `image ${index}, stated at ${separation} λ/D, ${angleDeg}°,`;
    const peak = findPeak(psfs.subarray(index * pixels, (index + 1) * pixels));
    if (peak < 0) {
      throw invalid(fileName, "psfs", `${which} holds no light. Save its image, or leave it out.`);
    }
    const [row, column] = [Math.floor(peak / width), peak % width];
    const angle = (angleDeg * Math.PI) / 180;
    const statedRow = center[0] + separation * pixelsPerLambdaD * Math.sin(angle);
    const statedColumn = center[1] + separation * pixelsPerLambdaD * Math.cos(angle);
    const miss = Math.hypot(row - statedRow, column - statedColumn);
    // The brightest pixel may be half a diagonal from the true peak.
    if (miss <= FARTHEST_PEAK_LAMBDA_D * pixelsPerLambdaD + Math.SQRT1_2) continue;
    throw invalid(
      fileName,
      "psfs",
      `${which} has its peak at row ${row}, column ${column}: ` +
        `${(miss / pixelsPerLambdaD).toFixed(1)} λ/D from that position (row ` +
        `${statedRow.toFixed(1)}, column ${statedColumn.toFixed(1)}). Check psf_positions (λ/D, ` +
        "then degrees from +column towards +row), center (row, then column, from 0) and " +
        "pixels_per_lambda_d.",
    );
  }
}
