// The numerical kernel alone, on one core of this process.
import { Session } from "node:inspector/promises";
import type { SweepInput } from "@fluxfloor/contracts";
import type { Program } from "@fluxfloor/detection";
import { gemm, type Matrix, zerosSingle } from "@fluxfloor/linalg";
import { type Figure, medians, rounded, timed } from "../figures.ts";
import { instrumentFile } from "../instrument.ts";
import { preparerFor, readInstrument, simulate } from "../local.ts";
import type { Part } from "../part.ts";
import { benchmarkSweep, pooledSweep } from "../sweeps.ts";

const DATASETS = 500;

function compile(
  file: string,
  input: SweepInput,
): { program: Program; simulate: () => Promise<void> } {
  const prepared = preparerFor(readInstrument(file))(input);
  return { program: prepared.program, simulate: async () => void simulate(prepared, DATASETS) };
}

/** The operations in the matrix products of one dataset. A pooled residual is of its mean alone. */
function operations({ model, projectors, framesPerDataset }: Program): number {
  const size = ({ rows, cols }: Matrix<Float32Array>): number => rows * cols;
  const projections = Object.values(projectors).map(({ head, coupling }) => {
    return size(head) + (coupling ? size(coupling) : (2 * size(head)) / framesPerDataset);
  });
  return 2 * framesPerDataset * projections.reduce((a, b) => a + b, size(model.sensitivity));
}

async function peakGflops(): Promise<number> {
  const size = 3000;
  const [a, b, c] = [0, 1, 2].map(() => zerosSingle(size, size));
  for (const { data } of [a, b, c]) data.fill(1);
  return (2 * size ** 3) / (await timed(async () => gemm(a, b, c))).seconds / 1e9;
}

function labelOf({ functionName, url }: { functionName: string; url: string }): string {
  if (url.startsWith("wasm") || url.endsWith("simd/loops.ts")) return "SIMD loops";
  // The profiler gives every call through koffi the name of some one native function.
  return url === "" && /^\w+$/.test(functionName) ? "BLAS" : functionName || "(other)";
}

/** The functions that a sampling profiler finds running, with their shares. */
async function profile(work: () => Promise<void>): Promise<string> {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  await work();
  const { nodes, samples = [] } = (await session.post("Profiler.stop")).profile;
  session.disconnect();
  const hits = new Map<string, number>();
  for (const { callFrame, hitCount = 0 } of nodes) {
    const name = labelOf(callFrame);
    hits.set(name, (hits.get(name) ?? 0) + hitCount);
  }
  const most = [...hits].sort((a, b) => b[1] - a[1]).slice(0, 6);
  return most
    .map(([name, count]) => `${name} ${Math.round((100 * count) / samples.length)}%`)
    .join(", ");
}

export const kernel: Part = async (bench) => {
  const figures: Figure[] = [];
  const sweeps = { "σ per observable": benchmarkSweep(), "Pooled σ": pooledSweep() };
  for (const [name, sweep] of Object.entries(sweeps)) {
    const { program, simulate } = compile(await instrumentFile(bench), sweep);
    const { peak, seconds } = await medians(bench.repeats, async () => ({
      peak: await peakGflops(),
      seconds: (await timed(simulate)).seconds,
    }));
    const gflops = (operations(program) * DATASETS) / seconds / 1e9;
    figures.push(
      {
        measure: `${name}: share of one core's measured peak (%)`,
        value: (100 * gflops) / peak,
        detail: `${rounded(gflops)} of ${rounded(peak)} GFLOP/s`,
      },
      {
        measure: "  one dataset on one core (ms)",
        value: (1000 * seconds) / DATASETS,
        detail: await profile(simulate),
      },
    );
  }
  return figures;
};
