// Sweeps in this process, on one core: for the kernel's own speed, and for trials by the hundred.
import { readFileSync } from "node:fs";
import {
  DEFAULT_SWEEP_LIMITS,
  type Experiment,
  type Instrument,
  type LimitsDocument,
  parseOrThrow,
  type Series,
  type SweepInput,
  sweepSchema,
  type Terms,
} from "@fluxfloor/contracts";
import {
  artifactsOf,
  bestCells,
  blocksOf,
  buildArtifact,
  createSimulator,
  emptyTerms,
  firstRound,
  type Loader,
  nextRound,
  type Program,
  placeTerms,
  planSweep,
  prepareSweep,
  summariseCell,
  termColumn,
} from "@fluxfloor/detection";
import { importInstrument, summariseInstrument, summariseSeries } from "@fluxfloor/formats";
import { setBlasThreads } from "@fluxfloor/linalg";

export type Prepared = Experiment & { program: Program; load: Loader };

export function readInstrument(file: string): Instrument {
  return importInstrument(readFileSync(file), {}, { fileName: file, maxUnpackedBytes: 2 ** 31 });
}

/** Prepares sweeps on an instrument, whatever they call it, and builds each artifact once. */
export function preparerFor(
  instrument: Instrument,
): (input: SweepInput, series?: Series) => Prepared {
  setBlasThreads(1);
  const artifacts = new Map<string, unknown>();
  const summary = summariseInstrument(instrument);
  return (input, series) => {
    const sweep = parseOrThrow(sweepSchema, input, "invalid-sweep");
    const catalogue = {
      instruments: new Map([[sweep.instrument, { digest: "instrument", summary }]]),
      series: new Map(
        series ? [["drift", { digest: "drift", summary: summariseSeries(series) }]] : [],
      ),
    };
    const plan = planSweep(sweep, catalogue, DEFAULT_SWEEP_LIMITS, 0);
    const load = {
      instrument: () => instrument,
      series: () => series,
      artifact: (key: string) => artifacts.get(key),
    } as Loader;
    for (const request of artifactsOf(plan)) {
      if (!artifacts.has(request.key)) artifacts.set(request.key, buildArtifact(request, load));
    }
    return { plan, load, ...prepareSweep(plan, load) };
  };
}

/** The terms of the first datasets, of which `known` are not simulated again. */
export function simulate({ plan, program }: Prepared, datasets: number, known?: Terms): Terms {
  const [simulator, terms] = [createSimulator(program), emptyTerms(program, datasets)];
  const first = known?.datasets ?? 0;
  if (known) placeTerms(terms, known, 0);
  for (const block of blocksOf(plan.spec, first, datasets - first)) {
    placeTerms(terms, simulator(block.first, block.datasets), block.first);
  }
  return terms;
}

export function limitsOf(
  experiment: Experiment,
  terms: Terms,
): Pick<LimitsDocument, "limits" | "best"> {
  const summaries = Array.from({ length: terms.cells }, (_, cell) => {
    const columns = Array.from({ length: terms.width }, (_, term) => termColumn(terms, cell, term));
    return summariseCell(experiment, cell, columns);
  });
  return { limits: summaries.map(({ limit }) => limit), best: bestCells(experiment, summaries) };
}

/** In as many rounds as its precision takes. */
export function runLocally(prepared: Prepared): Pick<LimitsDocument, "limits" | "best"> {
  let terms = simulate(prepared, firstRound(prepared.plan));
  for (;;) {
    const found = limitsOf(prepared, terms);
    const datasets = nextRound(prepared.plan.spec, found.best, terms.datasets);
    if (datasets === terms.datasets) return found;
    terms = simulate(prepared, datasets, terms);
  }
}

/** The processor time that some work takes, which other programs on the machine hardly change. */
export function coreSeconds<T>(work: () => T): { seconds: number; result: T } {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6, result };
}
