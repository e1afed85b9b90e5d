// The instrument that a detector believes in, which `modelError` sets apart from the true one.
import type { Detector, Instrument, Plan } from "@fluxfloor/contracts";
import { instrumentDigest, type Loader } from "../../instrument/loader.ts";
import { RandomStream } from "../../math/random/stream.ts";

export interface ModelRecipe {
  /** A digest. */
  instrument: string;
  error?: { share: number; seed: number };
}

export function modelRecipe(
  plan: Plan,
  { model, modelError }: Pick<Detector, "model" | "modelError">,
): ModelRecipe {
  const instrument = instrumentDigest(plan, model);
  if (!modelError) return { instrument };
  return { instrument, error: { share: modelError, seed: plan.spec.seed } };
}

/** Multiplies each element by 1 + share·(n₁ + i·n₂)/√2. */
function withError(
  exact: Instrument["field"],
  share: number,
  stream: RandomStream,
): Instrument["field"] {
  const [re, im] = [exact.re.slice(), exact.im.slice()];
  const deviation = share * Math.SQRT1_2;
  for (let i = 0; i < re.length; i++) {
    const real = 1 + deviation * stream.normal();
    const imaginary = deviation * stream.normal();
    re[i] = exact.re[i] * real - exact.im[i] * imaginary;
    im[i] = exact.re[i] * imaginary + exact.im[i] * real;
  }
  return { re, im };
}

/** Every detector of a sweep gets the same draws, scaled by its own share. */
export function loadModel({ instrument: digest, error }: ModelRecipe, load: Loader): Instrument {
  const instrument = load.instrument(digest);
  if (!error) return instrument;
  const stream = new RandomStream(error.seed, 0, "model-error");
  return {
    ...instrument,
    field: withError(instrument.field, error.share, stream),
    sensitivity: withError(instrument.sensitivity, error.share, stream),
  };
}
