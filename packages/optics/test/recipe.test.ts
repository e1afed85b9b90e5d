import { expect, test } from "vitest";
import { buildInstrument, parseRecipe } from "../src/index.ts";
import { noFiles } from "../src/recipe/image.ts";
import { psfPositions } from "../src/recipe/positions.ts";
import { CLEAR_DISC, errorOf, SMALL, smallDesign, smallRecipe } from "./fixtures.ts";

const { beam, mirrors, pupil } = SMALL;
const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

type Case = [path: string, cause: string, changes: object];

test.each<Case>([
  ["name", "is required", { name: undefined }],
  ["wavelength", "unknown field", { wavelength: 600 }],
  ["wavelengthNm", "nanometres", { wavelengthNm: 6e-7 }],
  ["pupil.kind", "file or annulus", { pupil: { file: "pupil.fits" } }],
  ["pupil.outerRadius", "beamDiameter", { pupil: { ...pupil, outerRadius: 4000 } }],
  ["pupil.innerRadius", "less than", { pupil: { ...pupil, innerRadius: 0.6 } }],
  ["pupil.strutWidth", "is required", { pupil: { ...pupil, strutWidth: undefined } }],
  ["lyotStop.struts", "no struts", { pupil: CLEAR_DISC }],
  ["focalMask.radiusLambdaD", "is required", { focalMask: { kind: "spot" } }],
  ["misalignment.lyotOffsetD.z", "unknown field", { misalignment: { lyotOffsetD: { z: 1 } } }],
  ["commands", "without dig", { commands: undefined }],
  ["commands", "two FITS files", { commands: "dm1.fits" }],
  ["darkHole", "no pixel", { darkHole: { innerLambdaD: 5, outerLambdaD: 3 } }],
  ["psfs[0]", "8 λ/D, 0° lies off the frame", { psfs: [{ separationsLambdaD: [8] }] }],
  ["psfs[0]", "listed twice", { psfs: [{ separationsLambdaD: [3], anglesDeg: [0, 360] }] }],
  ["beam.diameterPixels", "each actuator", { mirrors: { ...mirrors, pitchMm: 0.3 } }],
  ["beam.diameterPixels", "of the frame", { detector: { pixels: 100, pixelsPerLambdaD: 2 } }],
  ["beam.diameterPixels", "124 or more", { modes: 528 }],
  ["beam.gridPixels", "wrap", { beam: { ...beam, gridPixels: 52 } }],
  ["beam.gridPixels", "2048", { beam: { ...beam, gridPixels: 1e6 } }],
  ["modes", "2016", { modes: 1e9 }],
  ["mirrors.actuators", "128", { mirrors: { ...mirrors, actuators: 1e5 } }],
  ["detector.pixels", "512", { detector: { pixels: 1e5, pixelsPerLambdaD: 2 } }],
  ["pupil.struts", "64", { pupil: { ...pupil, struts: new Array(1e6).fill("strut") } }],
  ["psfs", "4096", { psfs: [{ separationsLambdaD: upTo(4000), anglesDeg: upTo(360) }] }],
  [
    "modes",
    "MiB",
    {
      modes: 300,
      beam: { ...beam, diameterPixels: 100, gridPixels: 200 },
      detector: { pixels: 512, pixelsPerLambdaD: 20 },
    },
  ],
])("parsing refuses %s: %s", (path, cause, changes) => {
  const { code, errors } = errorOf(() => smallRecipe(changes));
  expect(code).toBe("invalid-recipe");
  expect(errors).toEqual([{ path, message: expect.stringContaining(cause) }]);
});

test.each([null, 3, "recipe", [[]]])("%j is no recipe", (value) => {
  expect(errorOf(() => parseRecipe(value)).code).toBe("invalid-recipe");
});

test.each<Case>([
  ["pupil", "half of its beamDiameter", { pupil: { ...pupil, outerRadius: 0.25 } }],
  ["lyotStop", "no light", { lyotStop: { ...SMALL.lyotStop, strutWidth: 2 } }],
  [
    "lyotStop",
    "past the grid",
    { lyotStop: { ...CLEAR_DISC, outerRadius: 0.9 }, misalignment: { lyotOffsetD: { x: 0.2 } } },
  ],
  ["focalMask", "a pixel for each", { focalMask: { kind: "spot", radiusLambdaD: 25 } }],
  ["commands", "48 actuators", { commands: "roman-like" }],
])("building refuses %s: %s", (path, cause, changes) => {
  const recipe = smallRecipe(changes);
  const { code, errors } = errorOf(() => buildInstrument(recipe, { readFile: noFiles }));
  expect(code).toBe("invalid-recipe");
  expect(errors).toEqual([{ path, message: expect.stringContaining(cause) }]);
});

test("a parsed recipe parses to itself", () => {
  expect(parseRecipe(JSON.parse(JSON.stringify(smallRecipe())))).toEqual(smallRecipe());
});

test("PSFs are listed by group, separation and angle", () => {
  const psfs = [{ separationsLambdaD: [3, 4], anglesDeg: [0, 90] }, { separationsLambdaD: [5] }];
  const listed = psfPositions(smallRecipe({ psfs }).psfs).map(Object.values);
  expect(listed.join(" ")).toBe("3,0 3,90 4,0 4,90 5,0");
});

test("a drawn pupil has the area of its ring, less its strut, in any unit", () => {
  const strut = { from: { x: 0, y: 0 }, to: { x: 0, y: 12 } };
  const ring = { outerRadius: { x: 9.8, y: 10 }, innerRadius: 3, strutWidth: 0.6, struts: [strut] };
  const design = smallDesign({ pupil: { kind: "annulus", beamDiameter: 20, ...ring } });
  const pixelArea = (20 / beam.diameterPixels) ** 2;
  const area = design.pupil.transmission.data.reduce((sum, clear) => sum + clear) * pixelArea;
  expect(area / (Math.PI * (9.8 * 10 - 3 * 3) - 0.6 * (10 - 3))).toBeCloseTo(1, 3);
});
