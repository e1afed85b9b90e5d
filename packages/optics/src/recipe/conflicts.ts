import type { FieldError } from "@fluxfloor/contracts";
import { centredWindow, lastPixel } from "../fields/window.ts";
import { annularDarkHole, skyOffset } from "../planes/detector.ts";
import { radialOrder } from "../zernike.ts";
import { bandConflicts, channelRecipes } from "./band.ts";
import { beamOf } from "./beam.ts";
import { LIMITS } from "./limits.ts";
import { psfPositions } from "./positions.ts";
import type { Recipe } from "./schema.ts";
import { shapeConflicts } from "./shapes.ts";

type Errors = Generator<FieldError>;

/** Each of these would alias, and give numbers that look right and are not. */
function* undersampling(recipe: Recipe): Errors {
  const { mirrors, detector, modes, misalignment } = recipe;
  const { diameterPixels, pixelMm, grid, wavelengthNm, cyclesPerLambdaD } = beamOf(recipe);
  const pixelsPerLambdaD = detector.pixelsPerLambdaD * Math.min(1, misalignment.detectorScale);
  const needs: [string, number][] = [
    ["two pixels for each actuator", (2 * recipe.beam.diameterMm) / mirrors.pitchMm],
    ["a pixel for each λ/D of the frame", (detector.pixels / pixelsPerLambdaD) * cyclesPerLambdaD],
    [`four pixels for each radial order of mode ${modes}`, 4 * radialOrder(modes)],
  ];
  for (const [what, least] of needs.filter(([, least]) => diameterPixels < least)) {
    const message = `the beam needs ${what}. Raise this to ${Math.ceil(least)} or more.`;
    yield { path: "beam.diameterPixels", message };
  }
  // The finest ripple that the grid holds walks this far sideways between the mirrors.
  const walkPixels = (wavelengthNm * 1e-6 * mirrors.gapMm) / (2 * pixelMm ** 2);
  const leastGrid = Math.ceil(diameterPixels + 2 * walkPixels + 4);
  if (grid.size < leastGrid) {
    yield {
      path: "beam.gridPixels",
      message: `light would wrap round the grid between the mirrors. Raise this to ${leastGrid} or more, or check mirrors.gapMm and beam.diameterMm.`,
    };
  }
}

function* misplacedPsfs({ psfs, detector, misalignment }: Recipe): Errors {
  const frame = centredWindow(detector.pixels);
  const pixelsPerLambdaD = detector.pixelsPerLambdaD * misalignment.detectorScale;
  const seen = new Set<string>();
  for (const [group, listed] of psfs.entries()) {
    for (const position of psfPositions([listed])) {
      const { x, y } = skyOffset(position);
      const pixels = [x, y].map((offset) => Math.round(offset * pixelsPerLambdaD));
      const place = [x, y].map((offset) => Math.round(offset * 1e6)).join();
      const outside = pixels.some((pixel) => pixel < frame.first || pixel > lastPixel(frame));
      if (outside || seen.has(place)) {
        const fault = outside
          ? "lies off the frame. Remove it, or raise detector.pixels."
          : "is listed twice. Remove one.";
        const message = `${position.separation} λ/D, ${position.angleDeg}° ${fault}`;
        yield { path: `psfs[${group}]`, message };
        break;
      }
      seen.add(place);
    }
  }
}

function* oversize({ modes, detector, band }: Recipe, psfs: number): Errors {
  const images = 2 * modes * (band?.length ?? 1) + psfs;
  const bytes = images * detector.pixels ** 2 * Float32Array.BYTES_PER_ELEMENT;
  if (psfs > LIMITS.psfs) {
    yield { path: "psfs", message: `lists ${psfs} positions, and the limit is ${LIMITS.psfs}.` };
  } else if (bytes > LIMITS.mebibytes * 2 ** 20) {
    yield {
      path: "modes",
      message: `the instrument would take ${Math.ceil(bytes / 2 ** 20)} MiB, and the limit is ${LIMITS.mebibytes}. Ask for fewer modes, ${band ? "channels, " : ""}PSFs or detector pixels.`,
    };
  }
}

/** What is wrong between fields that are each valid. */
export function* conflicts(recipe: Recipe): Errors {
  const psfs = recipe.psfs.reduce(
    (count, group) => count + group.separationsLambdaD.length * group.anglesDeg.length,
    0,
  );
  yield* oversize(recipe, psfs);
  if (psfs <= LIMITS.psfs) yield* misplacedPsfs(recipe);
  const aliased = channelRecipes(recipe).flatMap((channel) => [...undersampling(channel)]);
  yield* new Map(aliased.map((error) => [error.message, error])).values();
  yield* bandConflicts(recipe);
  yield* shapeConflicts(recipe);
  if (!annularDarkHole(recipe.detector, recipe.darkHole).includes(1)) {
    const message = "holds no pixel. It must run from the inner radius outwards, on the frame.";
    yield { path: "darkHole", message };
  }
  if (!recipe.commands && !recipe.dig) {
    const message = 'is required without dig. Name two FITS files or "flat", or set dig.contrast.';
    yield { path: "commands", message };
  }
}
