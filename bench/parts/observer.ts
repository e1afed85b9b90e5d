import type { SweepInput } from "@fluxfloor/contracts";
import { medians, timeRatio } from "../figures.ts";
import { type Part, warmStack } from "../part.ts";
import { wholeSeconds } from "../stack.ts";
import { benchmarkSweep } from "../sweeps.ts";

/** Whole sweeps are timed, since PSFs are moved while a sweep is prepared. */
export const rolls: Part = async (bench) => {
  const stack = await warmStack(bench);
  const time = async (changes: Partial<SweepInput>): Promise<number> =>
    wholeSeconds(await stack.run(benchmarkSweep({ ...changes, datasets: 2000 })));
  const companions = [{ separation: 4.3, angleDeg: 10 }];
  const { plain, shifted, rolled } = await medians(bench.repeats, async () => ({
    plain: await time({}),
    shifted: await time({ companions }),
    rolled: await time({ companions, rollDeg: 26 }),
  }));
  return [
    { measure: "A shifted PSF ÷ a stored one", ...timeRatio(shifted, plain), atMost: 1.2 },
    { measure: "Two rolls with shifted PSFs ÷ one roll", ...timeRatio(rolled, plain), atMost: 1.2 },
  ];
};
