// Each detector's way of taking the starlight out of an observation's frames.
import { type Detector, mapReferences, type ObservationPlan } from "@fluxfloor/contracts";
import { dot, type Matrix, matrixOf, row, tabulate, toDouble, zeros } from "@fluxfloor/linalg";
import type { WhiteningContext } from "../detectors/kind.ts";
import { kindOf, whitenerOf } from "../detectors/registry.ts";
import { lessTelemetry, sensorModel } from "../detectors/visit/telemetry.ts";
import { refuseFrames } from "../frames/user-frames.ts";
import { INTENSITY_SCALE, starlightOf } from "../instrument/optics.ts";
import { once } from "../math/once.ts";
import type { Camera, ObservationLoader } from "./camera.ts";
import { clockedSubtraction } from "./clocked.ts";
import type { Field } from "./field.ts";
import type { ObservedFrames } from "./frames.ts";
import { indicesOf, meansOf, plus, rowsAt } from "./rolls.ts";
import { type Images, type Subtraction, subtractions, type Terms } from "./subtraction.ts";
import { photonsOf } from "./table.ts";

/** All that a search reads. */
export interface SearchInput {
  plan: ObservationPlan;
  camera: Camera;
  frames: ObservedFrames;
  load: ObservationLoader;
  /** Of a search of much the same frames with the same one detector, whose b need not be found again. */
  earlier?: Terms;
}

function modelOf({
  camera: { stored },
  frames,
  load,
}: SearchInput): ReturnType<WhiteningContext["model"]> {
  if (!stored) throw new RangeError("the plan needs a stored instrument");
  const pixels = Int32Array.from(frames.points, ([y, x]) => y * stored.width + x);
  return { instrument: stored, pixels, load };
}

/** The frames as one detector takes them. */
interface Prepared {
  values: Matrix;
  /** How many times as bright as the target each frame's star is. */
  brightness(): number[];
}

/** By least squares with a constant. `sensed` holds the speckles that each frame is known to have. */
function fitBrightness({ table, values }: ObservedFrames, sensed?: Matrix): number[] {
  const stars = [indicesOf(table, "target"), indicesOf(table, "reference")];
  if (stars[1].length === 0) return table.map(() => 1);
  const means = meansOf(table, values, stars);
  const known = sensed ? meansOf(table, sensed, stars) : zeros(2, values.cols);
  const expected = row(means, 0).map((value, p) => value - row(known, 0)[p] + row(known, 1)[p]);
  const level = expected.reduce((a, b) => a + b) / expected.length;
  const pattern = expected.map((value) => value - level);
  const ratio = dot(pattern, row(means, 1)) / dot(pattern, pattern);
  return table.map(({ star }) => (star === "reference" && ratio > 0 ? ratio : 1));
}

/** The frames, each times its factor. */
function scaled(values: Matrix, factorOf: (frame: number) => number): Matrix {
  const out = toDouble(values);
  for (let t = 0; t < out.rows; t++) row(out, t).set(row(out, t).map((x) => x * factorOf(t)));
  return out;
}

/** The frames less the speckles that the model gives for the sensor's readings. */
function withoutSensed(input: SearchInput): Prepared {
  const { modes = [], valuesNm = [] } = input.plan.telemetry ?? {};
  const { instrument, pixels } = modelOf(input);
  const { values } = input.frames;
  const negative = lessTelemetry(
    sensorModel(instrument, pixels, modes),
    tabulate(valuesNm.length, modes.length, (t, j) => valuesNm[t][j]),
    zeros(values.rows, values.cols),
  );
  const sensed = scaled(negative, () => -1 / INTENSITY_SCALE);
  const brightness = fitBrightness(input.frames, sensed);
  return {
    values: plus(
      values,
      -1,
      scaled(sensed, (t) => brightness[t]),
    ),
    brightness: () => brightness,
  };
}

/** Gives a detector's subtractions from these values of the frames. */
function subtracterOf(
  input: SearchInput,
  field: Field,
  { values, brightness: brightnessOf }: Prepared,
): (detector: Detector) => Subtraction[] {
  const {
    plan,
    camera,
    frames: { table },
  } = input;
  const { rolls, filter } = field;
  const references = indicesOf(table, "reference");
  const hasReferences = references.length > 0;
  const byRoll = rolls.map((roll) => roll.frames);
  const library = once(() => filter(rowsAt(values, hasReferences ? references : byRoll.flat())));
  const context: WhiteningContext = {
    filter,
    rolls: once(() => byRoll.map((own) => filter(rowsAt(values, own)))),
    references: library,
    model: () => modelOf(input),
    photons: table[byRoll[0][0]].photons,
    sensor: plan.telemetry,
  };
  const starlight = (): Matrix => {
    if (hasReferences) return meansOf(table, values, [references]);
    if (!camera.stored) {
      throw refuseFrames(
        "The frames' rolls differ too little to move a companion, so nothing tells it from starlight. Give reference frames, or frames of another roll.",
      );
    }
    const { instrument, pixels } = modelOf(input);
    return matrixOf(1, values.cols, starlightOf(instrument, pixels));
  };
  const images: Images = {
    rolls,
    means: filter(meansOf(table, values, byRoll)),
    starlight: hasReferences || rolls.length === 1 ? filter(starlight()) : null,
    constant: plan.spec.highPassLambdaD ? zeros(0, values.cols) : tabulate(1, values.cols, () => 1),
    library,
    hasReferences,
  };

  const clocked = (detector: Detector): Subtraction | undefined => {
    const observe = kindOf(detector).clocked?.observe;
    if (!observe) return undefined;
    const brightness = brightnessOf();
    const visit = table.map(({ photons, ...frame }, t) => ({
      ...frame,
      photons: photons && photonsOf(brightness[t] * photons.peakPerFrame),
    }));
    for (const { rollDeg, frames } of rolls) for (const t of frames) visit[t].rollDeg = rollDeg;
    const search = observe(detector, visit, context);
    if (!search) return undefined;
    return clockedSubtraction(
      detector,
      search,
      filter(scaled(values, (t) => 1 / brightness[t])),
      images,
    );
  };
  return (detector) => {
    const own = clocked(detector);
    return own ? [own] : subtractions(detector, whitenerOf(detector, context), images);
  };
}

export function subtractionsOf(input: SearchInput, field: Field): Subtraction[] {
  const { spec, pins } = input.plan;
  const plain = once(() =>
    subtracterOf(input, field, {
      values: input.frames.values,
      brightness: () => fitBrightness(input.frames),
    }),
  );
  const sensed = once(() => subtracterOf(input, field, withoutSensed(input)));
  return spec.detectors.flatMap((named) => {
    const detector = mapReferences(named, (kind, text) => pins[kind][text]);
    return (detector.telemetry ? sensed : plain)()(detector);
  });
}
