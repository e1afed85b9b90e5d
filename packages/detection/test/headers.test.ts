// From files with headers to a plan, and on to what is found in them.
import { gzipSync } from "node:zlib";
import {
  DEFAULT_OBSERVATION_LIMITS,
  observationInputSchema,
  parseOrThrow,
} from "@fluxfloor/contracts";
import { toyInstrument } from "@fluxfloor/detection/toy";
import {
  cropFrames,
  readUpload,
  summariseInstrument,
  writeFits,
  writeNpy,
} from "@fluxfloor/formats";
import { describe, expect, test } from "vitest";
import { observe } from "../src/observation/observe.ts";
import { planObservation } from "../src/observation/plan.ts";
import { expandRuns } from "../src/observation/table.ts";
import { toyObservation } from "../src/toy-observation.ts";

const [FLUX, ROLL] = [1e-7, 20];
const toy = toyObservation({
  outerLambdaD: 6,
  frames: 12,
  rollDeg: ROLL,
  companions: [{ separation: 4, angleDeg: 53, fluxRatio: FLUX }],
});
const [SIZE, MIDDLE] = [31, 15];
const CONTEXT = { fileName: "file", maxUnpackedBytes: 1e9 };
const STORED = summariseInstrument(toyInstrument({}));

/** Frames of the first roll (from 0), of the second (from 12), or of the reference star. */
function frames(from, count, factor = 1, star = "science") {
  const data = toy.files[star].data.slice(from * SIZE ** 2, (from + count) * SIZE ** 2);
  return { shape: [count, SIZE, SIZE], data: data.map((value) => factor * value) };
}
const fits = (array, cards = {}, ...more) => writeFits([{ array, cards }, ...more]);
const [first, second, reference] = [frames(0, 4), frames(12, 4), frames(0, 6, 1, "reference")];

/** North points `northDeg` from +column towards +row, and east 90° further on unless mirrored. */
function sky(northDeg, { mirrored = false, mas = 20 } = {}) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => (f((northDeg * Math.PI) / 180) * mas) / 3.6e6);
  const sense = mirrored ? -1 : 1;
  const matrix = { CD1_1: -sense * sin, CD1_2: sense * cos, CD2_1: cos, CD2_2: sin };
  return { CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", ...matrix };
}

/** Each file is sent under its name, which stands for its digest. */
function prepare(fields, files = {}, optics = {}) {
  const all = {
    a: fits(first),
    b: fits(second),
    r: fits(reference),
    psf: fits(toy.files.psf),
    ...files,
  };
  const kindOf = (name) => ({ "angles.txt": "angles", "sensor.csv": "telemetry" })[name] ?? "any";
  const read = Object.entries(all).map(
    ([name, bytes]) =>
      [
        name,
        readUpload(bytes, { ...CONTEXT, fileName: name }, { name, as: kindOf(name) }),
      ] as const,
  );
  const given = fields.frames ? {} : { science: ["a", "b"], reference: "r", rollDeg: ROLL };
  const instrument = { ...toy.input.instrument, ...optics };
  const input = { ...given, starPeak: toy.input.starPeak, instrument, ...fields };
  const catalogue = {
    uploads: new Map(read.map(([name, { summary }]) => [name, summary])),
    instruments: new Map([["toy", { digest: "toy", summary: STORED }]]),
    series: new Map(),
  };
  const request = parseOrThrow(observationInputSchema, input, "invalid-observation");
  const plan = planObservation(request, catalogue, DEFAULT_OBSERVATION_LIMITS);
  return { plan, load: { frames: (name) => new Map(read).get(name).cube } };
}
const planOf = (...given) => prepare(...given).plan;
const tableOf = (...given) => expandRuns(planOf(...given).runs);
const warned = (...given) =>
  planOf(...given)
    .warnings.map(({ code, message }) => `${code}: ${message}`)
    .join("\n");
function findingsOf(...given) {
  const { plan, load } = prepare(...given);
  return observe(plan, load).findings;
}
const control = findingsOf({}).candidates[0];

function webb(array, cards, northDeg = 0) {
  const primary = {
    TELESCOP: "JWST",
    TARGPROP: "STAR-A",
    IS_PSF: false,
    FILTER: "F444W",
    PUPIL: "MASKRND",
    EFFINTTM: 50,
    NINTS: array.shape[0],
    ...cards,
  };
  const own = { BUNIT: "MJy/sr", CRPIX1: MIDDLE + 1, CRPIX2: MIDDLE + 1, ...sky(northDeg) };
  return writeFits([{ cards: primary }, { name: "SCI", array, cards: own }]);
}
const WEBB = {
  "second_calints.fits": webb(second, { EXPSTART: 60000.2, EXPEND: 60000.21 }, 10),
  "star_calints.fits": webb(
    reference,
    { IS_PSF: true, TARGPROP: "STAR-B", EXPSTART: 60000.1 },
    200,
  ),
  "first_calints.fits": webb(first, { EXPSTART: 60000 }, -10),
};
const byHeaders = (files, fields = {}) => [
  { frames: Object.keys(files), ...fields },
  files,
  { center: undefined },
];

describe("headers say what the user need not", () => {
  test("JWST's give the stars, the centre, the rolls, north and the clock, and other files are named", () => {
    const others = {
      "jw01_psfmask.fits": webb(frames(5, 1), {}),
      "first_cal.fits": webb(frames(6, 1), { EXPSTART: 60000 }),
      "acquisition_cal.fits": webb(frames(7, 1), { EXP_TYPE: "NRC_TACQ", FILTER: "F335M" }),
      "own-psf.fits": fits(toy.files.psf),
      "table.fits": writeFits([{}]),
    };
    const findings = findingsOf(...byHeaders({ ...others, ...WEBB }));
    const [best] = findings.candidates;
    expect(best.fluxRatio / FLUX).toBeCloseTo(1, 1);
    expect(best.positionAngleDeg).toBeCloseTo(63, 0);
    expect(best.separationMas / 200).toBeCloseTo(1, 1);
    const taken = findings.frames.filter(({ index }) => index === 0);
    expect(
      taken.map(({ file, star, rollDeg, seconds }) => [file, star, Math.round(rollDeg), seconds]),
    ).toEqual([
      ["first_calints.fits", "target", 0, 50],
      ["star_calints.fits", "reference", 0, 50],
      ["second_calints.fits", "target", ROLL, 50],
    ]);
    const [passed, ...rest] = findings.warnings;
    for (const name of Object.keys(others)) expect(passed.message).toContain(name);
    expect(rest.map(({ code }) => code)).toEqual(["gaussian-residuals"]);
    expect(tableOf(...byHeaders(WEBB)).at(-1).startHours).toBeCloseTo(24 * 0.2075, 6);
  });

  test("Roman's STARLOC is the star and its CRPIX is not, and its rates are turned into counts", () => {
    const roman = (array, northDeg, cards) =>
      fits(array, {
        TELESCOP: "ROMAN",
        DATALVL: "L3",
        PSFREF: 0,
        STARLOCX: 15,
        STARLOCY: 14.9,
        CRPIX1: 3,
        CRPIX2: 3,
        CFAMNAME: "1F",
        EXPTIME: 30,
        BUNIT: "photoelectron/s",
        ...sky(northDeg),
        ...cards,
      });
    const files = {
      x: roman(first, 0, { MJDSRT: 61000 }),
      y: roman(second, 20, { MJDSRT: 61000.5, EXPTIME: 60 }),
      z: roman(reference, 0, { MJDSRT: 61001, PSFREF: "True" }),
      spots: roman(frames(5, 1), 0, { SATSPOTS: 1 }),
    };
    const { runs, warnings } = planOf(...byHeaders(files, { starPeak: 1e6 }));
    expect(
      runs.map((run) => [
        run.star,
        run.center,
        run.startHours,
        run.scale,
        run.photons.peakPerFrame,
      ]),
    ).toEqual([
      ["target", [14.9, 15], 0, 1e-6, 3e7],
      ["target", [14.9, 15], 12, 1e-6, 6e7],
      ["reference", [14.9, 15], 24, 1e-6, 3e7],
    ]);
    expect(warnings).toMatchObject([
      { message: expect.stringMatching(/satellite spots \(spots\)/) },
    ]);
  });

  const turn = (deg) => [Math.cos, Math.sin].map((f) => f((deg * Math.PI) / 180));
  const [TYPES, STEP] = [{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN" }, 20 / 3.6e6];
  test.each([
    ["CD", (north) => sky(north), 63],
    ["a mirrored CD", (north) => sky(north, { mirrored: true }), 297],
    ["CROTA2", (north) => ({ ...TYPES, CDELT1: -STEP, CDELT2: STEP, CROTA2: north - 90 }), 63],
    [
      "PC and CDELT in arcseconds, with declination first",
      (north) => {
        const [cos, sin] = turn(north);
        const units = { CUNIT1: "arcsec", CUNIT2: "arcsec", CDELT1: 0.02, CDELT2: -0.02 };
        return {
          CTYPE1: "DEC--TAN",
          CTYPE2: "RA---TAN",
          ...units,
          PC1_1: cos,
          PC1_2: sin,
          PC2_1: sin,
          PC2_2: -cos,
        };
      },
      63,
    ],
  ])(
    "a WCS as %s gives the roll, the scale and the position angle",
    (_, cardsOf, positionAngle) => {
      const files = { a: fits(first, cardsOf(-10)), b: fits(second, cardsOf(10)) };
      const [best] = findingsOf({ rollDeg: undefined }, files).candidates;
      expect(best.fluxRatio / control.fluxRatio).toBeCloseTo(1, 4);
      expect(best.separationMas).toBeCloseTo(50 * best.separation, 6);
      expect(best.positionAngleDeg).toBeCloseTo(positionAngle, 0);
    },
  );

  test("derotateDeg, as a list or a file, turns north to +row", () => {
    const angles = [100, 100, 100, 100, 80, 80, 80, 80];
    const files = { "angles.txt": Buffer.from(`\ufeffangle\r\n${angles.join(",0\r\n")},0\r\n`) };
    for (const derotateDeg of [angles, "angles.txt"]) {
      const [best] = findingsOf({ rollDeg: undefined, derotateDeg }, files).candidates;
      expect(best.positionAngleDeg).toBeCloseTo(63, 0);
      expect(best.fluxRatio / control.fluxRatio).toBeCloseTo(1, 4);
    }
  });

  test("12 frames and 4 are split by their WCS, or as two entries", () => {
    const singles = Array.from({ length: 16 }, (_, t) => `f${t}`);
    const filesWith = (cardsOf) =>
      Object.fromEntries(singles.map((name, t) => [name, fits(frames(t, 1), cardsOf(t))]));
    const byWcs = [{ science: singles }, filesWith((t) => sky(t < 12 ? -10 : 10))];
    const byEntries = [
      { science: [singles.slice(0, 12), singles.slice(12)] },
      filesWith(() => ({})),
    ];
    for (const given of [byWcs, byEntries]) {
      expect(planOf(...given)).toMatchObject({ frames: { rolls: [12, 4] }, warnings: [] });
      expect(findingsOf(...given).candidates[0].fluxRatio / FLUX).toBeCloseTo(1, 1);
    }
  });

  test.each([
    ["electron", 2, "electron"],
    ["DN/s", 1, "DN s-1"],
    ["ELECTRONS", 0.01, "e-/s"],
  ])("exposures of 100 and 200 s in %s give the flux of equal ones", (unit, factor, other) => {
    const files = {
      a: fits(first, { BUNIT: unit, EXPTIME: 100 }),
      b: fits(frames(12, 4, factor), { BUNIT: other, EXPTIME: 200 }),
    };
    expect(findingsOf({}, files).candidates[0].fluxRatio / control.fluxRatio).toBeCloseTo(1, 1);
    expect(warned({}, files)).toBe("");
  });

  test("angles stay those of the first roll that is listed, when it was taken last", () => {
    const timed = (array, day, northDeg) =>
      fits(array, { "MJD-OBS": 60000 + day, EXPTIME: 9, ...sky(northDeg) });
    const files = { a: timed(first, 2, -10), b: timed(second, 0, 10), r: timed(reference, 1, 0) };
    const { frames, candidates } = findingsOf({}, files);
    expect(frames[0]).toMatchObject({ file: "b", rollDeg: ROLL });
    expect(candidates[0].angleDeg).toBeCloseTo(control.angleDeg, 3);
    expect(candidates[0].positionAngleDeg).toBeCloseTo(63, 0);
  });

  test("Astropy's MASK hides a cosmic ray", () => {
    const [hit, mask] = [frames(0, 4), frames(0, 4, 0)];
    [hit.data[5 * SIZE + 15], mask.data[5 * SIZE + 15]] = [1e6, 1];
    const { candidates } = findingsOf({}, { a: fits(hit, {}, { name: "MASK", array: mask }) });
    expect(candidates.filter(({ searchPValue }) => searchPValue < 0.01)).toMatchObject([
      { row: control.row, column: control.column },
    ]);
  });

  test("a PSF as STPSF saves it is read at the detector's sampling", () => {
    const fine = { name: "OVERSAMP", array: frames(0, 1), cards: { OVERSAMP: 4, DET_SAMP: 4 } };
    const coarse = { name: "DET_SAMP", array: toy.files.psf };
    expect(findingsOf({}, { psf: writeFits([fine, coarse]) }).candidates[0]).toEqual(control);
    expect(() => planOf({}, { psf: writeFits([fine]) })).toThrow(/psf: is oversampled 4 times/);
  });

  test("filter and targetName choose among an archive's files", () => {
    const blue = { "blue_calints.fits": webb(frames(5, 1), { FILTER: "F356W" }) };
    const other = { "other_calints.fits": webb(frames(6, 1), { TARGPROP: "STAR-C" }) };
    const all = { ...WEBB, ...blue, ...other };
    expect(() => planOf(...byHeaders(all))).toThrow(
      /filter: .*F444W.*F356W.*\ntargetName: .*STAR-A.*STAR-C/,
    );
    const chosen = planOf(...byHeaders(all, { filter: "f444w", targetName: "star a" }));
    expect(chosen.runs).toEqual(planOf(...byHeaders(WEBB)).runs);
    expect(() => planOf(...byHeaders(all, { filter: "F200W" }))).toThrow(
      /no frame of the target.*F444W.*F356W/,
    );
  });

  test("a box cut from large frames gives the same findings, in the frames' own pixels", () => {
    const [SIDE, TOP, LEFT] = [300, 200, 40];
    const large = ({ shape: [count], data }, cards) => {
      const array = { shape: [count, SIDE, SIDE], data: new Float32Array(count * SIDE ** 2) };
      data.forEach((value, i) => {
        const [t, y, x] = [Math.floor(i / SIZE ** 2), Math.floor(i / SIZE) % SIZE, i % SIZE];
        array.data[(t * SIDE + TOP + y) * SIDE + LEFT + x] = value;
      });
      return fits(array, { STARLOCY: TOP + MIDDLE, STARLOCX: LEFT + MIDDLE, ...cards });
    };
    const whole = { a: large(first), b: large(second), r: large(reference) };
    const cut = (bytes, given = {}) =>
      cropFrames(
        { size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) },
        CONTEXT,
        { reach: 15, ...given },
      );
    const boxes = Object.fromEntries(
      Object.entries(whole).map(([name, bytes]) => [name, cut(bytes)]),
    );
    expect(boxes.a.length).toBeLessThan(whole.a.length / 20);
    const found = findingsOf({}, boxes, { center: undefined });
    expect(found).toEqual(findingsOf({}, whole, { center: undefined }));
    expect(found.candidates[0]).toMatchObject({
      row: TOP + control.row,
      column: LEFT + control.column,
    });
    const inMiddle = { center: [TOP + MIDDLE, LEFT + MIDDLE] };
    const asNpy = writeNpy(readUpload(whole.a, CONTEXT).cube);
    for (const other of [cut(gzipSync(whole.a)), cut(asNpy, inMiddle)]) {
      expect(other.length).toBeLessThan(whole.a.length / 20);
      expect(findingsOf({}, { ...boxes, a: other }, inMiddle)).toEqual(found);
    }
    const wider = { center: undefined, darkHole: { innerLambdaD: 2, outerLambdaD: 20 } };
    expect(() => planOf({}, boxes, wider)).toThrow(
      /cropped for another dark hole.*Send the files again/,
    );
  });
});

describe("a mistake is refused", () => {
  const reversed = {
    ...first,
    data: Float32Array.from([3, 2, 1, 0].flatMap((t) => [...frames(t, 1).data])),
  };
  const noRoll = { rollDeg: undefined };
  test.each([
    ["a roll in radians", [{ rollDeg: 0.349 }], /rollDeg: .*degrees, not radians/],
    [
      "angles in radians",
      [{ ...noRoll, derotateDeg: [0, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4] }],
      /derotateDeg: .*not radians/,
    ],
    [
      "too few angles",
      [{ ...noRoll, derotateDeg: [0, 30] }],
      /2 angles, but there are 8 science frames/,
    ],
    ["pixels in arcseconds", [{}, {}, { masPerPixel: 0.02 }], /masPerPixel: .*not arcseconds/],
    ["λ/D in arcseconds", [{ masPerLambdaD: 0.05 }], /masPerLambdaD: .*not arcseconds/],
    [
      "a known companion in mas",
      [{ known: [{ separation: 200, angleDeg: 53 }] }, {}, { masPerPixel: 20 }],
      /in mas, write 4\./,
    ],
    [
      "the same, with no scale",
      [{ known: [{ separation: 200, angleDeg: 53 }] }],
      /in λ\/D, not mas/,
    ],
    [
      "a known companion in arcseconds",
      [{ known: [{ separation: 0.2, angleDeg: 53 }] }, {}, { masPerPixel: 20 }],
      /in arcseconds, write 4\./,
    ],
    [
      "throughput in mas",
      [
        {},
        {},
        {
          throughput: [
            [0, 0],
            [50, 0.05],
            [450, 1],
          ],
        },
      ],
      /throughput: .*not mas/,
    ],
    [
      "throughput in arcseconds",
      [
        {},
        {},
        {
          throughput: [
            [0.05, 0.05],
            [0.45, 1],
          ],
        },
      ],
      /throughput: .*not arcseconds/,
    ],
    [
      "a reference in another filter",
      [{}, { a: fits(first, { FILTER: "F444W" }), r: fits(reference, { FILTER: "F356W" }) }],
      /F444W \(a\); F356W \(r\)/,
    ],
    [
      "the target among the references",
      [{ reference: ["r", "copy"] }, { copy: fits(frames(13, 1)) }],
      /frames of b are among the references, in copy/,
    ],
    [
      "the same frames in another order",
      [{ science: "a", ...noRoll }, { r: fits(reversed) }],
      /science frames themselves/,
    ],
    [
      "the same frames for both rolls",
      [{}, { b: fits(reversed) }],
      /same frames for both rolls, in a, b/,
    ],
    [
      "units that cannot be converted",
      [{}, { a: fits(first, { BUNIT: "DN/s" }), b: fits(second, { BUNIT: "MJy/sr" }) }],
      /DN\/s \(a\); MJy\/sr \(b\)/,
    ],
    ["a WCS in only some files", [noRoll, { a: fits(first, sky(0)) }], /files without one: b/],
    [
      "two cameras",
      [{}, { a: fits(first, sky(0)), b: fits(second, sky(20, { mas: 40 })) }],
      /20.0 mas \(a\); 40.0 mas \(b\)/,
    ],
    ["no centre", [{}, {}, { center: undefined }], /instrument.center: is required.*never guessed/],
    ["frames beside science", [{ frames: "a", science: "b" }], /frames: .*Keep it, or science/],
    [
      "a stored instrument of another sampling",
      [{ instrument: "toy", center: [15, 15], masPerLambdaD: 80 }, { a: fits(first, sky(0)) }],
      /put pixelsPerLambdaD: 4 in a recipe/,
    ],
    [
      "larger frames with no star's place",
      [{ instrument: "toy" }],
      /center: is required.*cropped about the star.*recipe/,
    ],
  ])("%s", (_, given, message) => {
    expect(() => planOf(...given)).toThrow(message);
  });
});

describe("a field wins over a header, with a warning", () => {
  const counted = { TELESCOP: "JWST", CRPIX1: 16, CRPIX2: 16 };
  const turned = { a: fits(first, sky(-10)), b: fits(second, sky(10)) };
  test.each([
    [
      "a centre counted from 1",
      [{}, { a: fits(first, counted) }, { center: [16, 16] }],
      /header-disagrees: .*\[16, 16\].*\[15, 15\] in a\./,
    ],
    ["a roll of the other sign", [{ rollDeg: -ROLL }, turned], /header-disagrees: .*a roll of 20°/],
    [
      "angles of the other sign",
      [{ rollDeg: undefined, derotateDeg: [-100, -100, -100, -100, -80, -80, -80, -80] }, turned],
      /header-disagrees: derotateDeg/,
    ],
    ["another scale", [{}, turned, { masPerPixel: 30 }], /header-disagrees: .*WCS gives 20\./],
    [
      "swapped stars",
      [{}, { r: fits(reference, { IS_PSF: false }) }],
      /header-disagrees: .*other star: r\./,
    ],
    [
      "unequal exposures with no unit",
      [{}, { a: fits(first, { EXPTIME: 1 }), b: fits(second, { EXPTIME: 2 }) }],
      /unequal-exposures: .*1 s \(a\); 2 s \(b\)/,
    ],
    [
      "a known companion past the edge",
      [{ known: [{ separation: 9, angleDeg: 0 }] }],
      /known-outside/,
    ],
  ])("%s", (_, given, message) => {
    expect(warned(...given)).toMatch(message);
  });
});
