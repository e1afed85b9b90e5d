import { centredWindow } from "../fields/window.ts";
import type { Beam } from "../planes/beam.ts";
import type { Recipe } from "./schema.ts";

export function beamOf({ wavelengthNm, designWavelengthNm, beam }: Recipe): Beam {
  return {
    wavelengthNm,
    cyclesPerLambdaD: (designWavelengthNm ?? wavelengthNm) / wavelengthNm,
    diameterPixels: beam.diameterPixels,
    pixelMm: beam.diameterMm / beam.diameterPixels,
    grid: centredWindow(beam.gridPixels),
  };
}
