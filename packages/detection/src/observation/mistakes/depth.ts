// Options that would deepen the limits: aligning the frames, and a high pass.
import type { Warning } from "@fluxfloor/contracts";
import { pixelAt } from "../../instrument/positions.ts";
import { median, robustMoments } from "../../math/select.ts";
import type { SearchInput } from "../apply-detectors.ts";
import { subtractionsOf } from "../apply-detectors.ts";
import { exactTerms, fieldOf } from "../field.ts";
import { ringLimit } from "../findings.ts";
import { observedFrames } from "../frames.ts";
import { type Searched, searchFrames } from "../searched.ts";
import { mendedTrial, repeatedIn, trialOf } from "./trials.ts";

/** The factors on the limits that are worth a warning. */
const [ALIGNING_GAIN, HIGH_PASS_GAIN] = [1.5, 2];
/** In λ/D: a shift below the first costs nothing, and one past the second smears any companion. */
const [SLIGHT, SMEARING] = [0.005, 0.25];
const HIGH_PASS_LAMBDA_D = 1;
const [ROUGH_RINGS, ROUGH_ANGLES, ROUGH_GAIN] = [5, 24, 1.4];

/** How many times lower a trial's limits are: the median over the rings. */
function gainOf({ input, outcomes, separations }: Searched, trial: SearchInput): number {
  const limitAt = ringLimit(input.plan.spec.target);
  const tests = [repeatedIn(input, outcomes).test, searchFrames(trial).outcomes[0].test];
  const gains = Float64Array.from(separations, (separation) => {
    const [given, tried] = tests.map((test) => limitAt(test, separation) ?? Number.NaN);
    return given / tried;
  });
  return median(gains.filter(Number.isFinite));
}

export function shiftWarnings(searched: Searched): Warning[] {
  const { input } = searched;
  const { plan, camera, frames, load } = input;
  const { shifts } = frames.alignment;
  if (plan.spec.align) {
    const left = shifts.filter((found) => !found).length;
    const message = `${left} of ${shifts.length} frames were not aligned, since their speckles are too faint, or too unlike the target's, to place them.`;
    return left > 0 ? [{ code: "not-aligned", message }] : [];
  }
  const sizes = shifts.map((found) => {
    const size = found ? Math.hypot(...found.shift) : 0;
    return found && size > 5 * found.error ? size / camera.sampling.pixelsPerLambdaD : 0;
  });
  const worst = sizes.reduce((most, size, t) => (size > sizes[most] ? t : most), 0);
  if (sizes[worst] < SLIGHT) return [];
  const aligning = { ...plan, spec: { ...plan.spec, align: true } };
  const aligned = observedFrames(aligning, frames.table, camera, load.frames);
  const gain = gainOf(
    searched,
    aligned.points.length === frames.points.length
      ? mendedTrial(searched, aligned)
      : trialOf(input, { frames: aligned }),
  );
  if (!(gain > ALIGNING_GAIN || (gain > 1 && sizes[worst] > SMEARING))) return [];
  const { star, index, file } = frames.table[worst];
  const [rows, columns] = shifts[worst]?.shift.map((by) => Number(by.toFixed(2))) ?? [];
  const message = `The frames are shifted against each other, most of all frame ${index} in ${file}, of the ${star} star: by ${rows} rows and ${columns} columns. Set align: true, which lowers the limits ${gain.toPrecision(2)} times.`;
  return [{ code: "frames-shifted", message }];
}

/** The gain in scatter round a few rings. It takes a twentieth of a search's time, and mostly spares it. */
function roughGainOf(
  { input, first, outcomes, separations }: Searched,
  trial: SearchInput,
): number {
  const { geometry, rolls, psfs } = first.field;
  const { fit, added } = repeatedIn(input, outcomes).pass;
  const field = fieldOf(geometry, rolls, psfs, trial.plan.spec.highPassLambdaD);
  const filtered = field.filter(added);
  const weighings = [fit(added), subtractionsOf(trial, field)[0].learn(filtered)(filtered)];
  const every = Math.ceil(separations.length / ROUGH_RINGS);
  const gains = separations
    .filter((_, i) => i % every === 0)
    .map((separation) => {
      const ring = Array.from({ length: ROUGH_ANGLES }, (_, i) => ({
        separation,
        angleDeg: (360 * i) / ROUGH_ANGLES,
      })).filter((position) => field.isInside(pixelAt(geometry, position)));
      const [given, tried] = [first.field, field].map((own, i) => {
        const [{ a, b }] = exactTerms(own, ring, [weighings[i]]);
        return robustMoments(a.map((value, k) => value / b[k]).filter(Number.isFinite)).spread;
      });
      return given / tried;
    });
  return median(Float64Array.from(gains.filter(Number.isFinite)));
}

export function highPassWarnings(searched: Searched): Warning[] {
  if (searched.input.plan.spec.highPassLambdaD !== undefined) return [];
  const trial = trialOf(searched.input, { spec: { highPassLambdaD: HIGH_PASS_LAMBDA_D } });
  if (roughGainOf(searched, trial) < ROUGH_GAIN) return [];
  const gain = gainOf(searched, trial);
  const message = `Smooth light, as of a disk or a halo, is left in the frames. Set highPassLambdaD: ${HIGH_PASS_LAMBDA_D}, which lowers the limits ${gain.toPrecision(2)} times.`;
  return gain > HIGH_PASS_GAIN ? [{ code: "high-pass-would-help", message }] : [];
}
