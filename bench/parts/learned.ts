import type { SweepInput } from "@fluxfloor/contracts";
import { type Figure, rounded } from "../figures.ts";
import { type Part, warmStack } from "../part.ts";
import { simulateSeconds } from "../stack.ts";
import { benchmarkSweep } from "../sweeps.ts";

export const learned: Part = async (bench) => {
  const stack = await warmStack(bench);
  const secondsOf = async (detectors: SweepInput["detectors"]): Promise<number> =>
    simulateSeconds(
      await stack.run(benchmarkSweep({ detectors, referenceFrames: 100, datasets: 400 })),
    );
  const klip = await secondsOf([{ kind: "raw", uncertainty: "pooled", klipComponents: 50 }]);
  const against = (which: string, seconds: number, atMost: number): Figure => ({
    measure: `The learned detector ${which} ÷ KLIP, on 100 reference frames`,
    value: seconds / klip,
    atMost,
    detail: `${rounded(seconds)} s ÷ ${rounded(klip)} s`,
  });
  const prior = { kind: "power-law", amplitudeNm: 130, exponent: -1 } as const;
  return [
    against("without a prior", await secondsOf([{ kind: "learned" }]), 2),
    against("with a prior", await secondsOf([{ kind: "learned", prior }]), 4),
  ];
};
