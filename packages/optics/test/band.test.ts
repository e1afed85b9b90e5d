import { summariseInstrument } from "@fluxfloor/formats";
import { dot, tabulate } from "@fluxfloor/linalg";
import { expect, test } from "vitest";
import { assemble } from "../src/coronagraph.ts";
import { logBandContrast } from "../src/digging/log-contrast.ts";
import { buildInstrument } from "../src/index.ts";
import { bandDesignOf } from "../src/recipe/design.ts";
import { noFiles } from "../src/recipe/image.ts";
import { ALIGNED } from "../src/recipe/schema.ts";
import {
  ACTUATORS,
  errorOf,
  FRAME,
  frameOf,
  relativeError,
  roughCommands,
  smallRecipe,
} from "./fixtures.ts";

const WIDER_SPOT = { kind: "spot", radiusLambdaD: 2.2 };
const band = [{ wavelengthNm: 570 }, { wavelengthNm: 660, focalMask: WIDER_SPOT }];
const build = (changes: object) =>
  buildInstrument(smallRecipe(changes), { readFile: noFiles }).instrument;

test("each channel is the instrument at its wavelength, on the band's λ/D", () => {
  const whole = build({ band, designWavelengthNm: undefined });
  const alone = band.map((channel) => build({ ...channel, designWavelengthNm: 600 }));
  const share = 660 ** 2 / (570 ** 2 + 660 ** 2);
  expect(whole.band).toEqual({
    wavelengthsNm: [570, 660],
    weights: [expect.closeTo(share, 12), expect.closeTo(1 - share, 12)],
  });
  alone.forEach(({ field, sensitivity, modes }, k) => {
    expect(relativeError(frameOf(whole.field, k), field)).toBe(0);
    expect(relativeError(frameOf(whole.sensitivity, k, modes * FRAME ** 2), sensitivity)).toBe(0);
  });
  const psfs = alone[0].psfs.map((value, i) => share * value + (1 - share) * alone[1].psfs[i]);
  expect(relativeError(whole.psfs, psfs)).toBeLessThan(1e-7);
  expect(summariseInstrument(whole).warnings).toEqual([]);
});

test("a band of one channel is that wavelength's instrument", () => {
  expect(build({ band: [{ wavelengthNm: 600, weight: 5 }], modes: 2 })).toEqual(
    build({ modes: 2 }),
  );
});

test("the gradient of a band's contrast matches finite differences", () => {
  const { designs } = bandDesignOf(smallRecipe({ band }), ALIGNED, noFiles);
  const coronagraphs = designs.map(assemble);
  const direction = tabulate(ACTUATORS, ACTUATORS, (i, j) => Math.cos(i * i + 3 * j)).data;
  const at = (stepNm: number) => {
    const commands = roughCommands();
    commands[1].data = commands[1].data.map((nm, i) => nm + stepNm * direction[i]);
    return logBandContrast(coronagraphs, [0.8, 0.2], commands);
  };
  const slope = (at(1e-3).value - at(-1e-3).value) / 2e-3;
  expect(dot(at(0).gradient[1].data, direction) / slope).toBeCloseTo(1, 6);
});

test("a dig reaches the band's weighted mean contrast", () => {
  const weighted = band.map((channel, k) => ({ ...channel, weight: 1 + 3 * k }));
  const contrasts: number[] = [];
  const { instrument } = buildInstrument(
    smallRecipe({ band: weighted, modes: 1, dig: { contrast: 2e-5 } }),
    {
      readFile: noFiles,
      onProgress: ({ contrast }) => contrast && contrasts.push(contrast),
    },
  );
  const { meanContrast, bandWeights } = summariseInstrument(instrument);
  expect(bandWeights).toEqual([0.2, 0.8]);
  expect(contrasts[0]).toBeGreaterThan(4e-5);
  expect(meanContrast).toBeLessThanOrEqual(2e-5);
  expect(meanContrast / Math.min(...contrasts)).toBeCloseTo(1, 10);
});

test.each([
  [/^band\[1\].weight: is required/, { band: [{ ...band[0], weight: 1 }, band[1]] }],
  [/^band\[0\].focalMask: .* at 600 nm/, { band, focalMask: { kind: "file", real: "mask.fits" } }],
  [/^band\[0\].wavelengthNm: must be in nanometres/, { band: [{ wavelengthNm: 0.6 }] }],
  [/^beam.diameterPixels: .*each λ\/D of the frame/, { band: [{ wavelengthNm: 150 }, ...band] }],
  [
    /modes: the instrument would take .* channels/,
    { band: Array(64).fill(band[0]), detector: { pixels: 400, pixelsPerLambdaD: 20 } },
  ],
])("a recipe is refused with %s", (message, changes) => {
  expect(errorOf(() => smallRecipe(changes)).message).toMatch(message);
});
