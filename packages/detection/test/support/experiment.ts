import { DEFAULT_SWEEP_LIMITS, parseOrThrow, sweepSchema } from "@fluxfloor/contracts";
import { summariseInstrument, summariseSeries } from "@fluxfloor/formats";
import { setBlasThreads } from "@fluxfloor/linalg";
import {
  artifactsOf,
  bestCells,
  blocksOf,
  buildArtifact,
  cellsOf,
  compileProgram,
  createSimulator,
  emptyTerms,
  placeTerms,
  planSweep,
  prepareSweep,
  summariseCell,
  termColumn,
} from "../../src/index.ts";
import { toyInstrument } from "../../src/toy-instrument.ts";

// Small products gain nothing from threads, which only take turns with other test files.
setBlasThreads(1);

export const toy = toyInstrument();

export const BASE = {
  instrument: "toy",
  noise: { kind: "power-law", amplitudeNm: 30, exponent: -1 },
  companions: [{ separation: 2 }],
  framesPerDataset: 8,
  datasets: 300,
  seed: 7,
};

/** Names stand for digests here. */
function entries(things, summarise) {
  return new Map(
    Object.entries(things).map(([name, thing]) => [
      name,
      { digest: name, summary: summarise(thing) },
    ]),
  );
}

export function plan(changes, { instruments = {}, series = {}, limits = {}, slowPath } = {}) {
  const catalogue = {
    instruments: entries({ toy, ...instruments }, summariseInstrument),
    series: entries(series, summariseSeries),
  };
  const sweep = parseOrThrow(sweepSchema, { ...BASE, ...changes }, "invalid-sweep");
  return planSweep(sweep, catalogue, { ...DEFAULT_SWEEP_LIMITS, ...limits }, 1, slowPath);
}

/** Plans and prepares a sweep, as the services do. */
export function prepare(changes, inputs = {}) {
  const planned = plan(changes, inputs);
  const artifacts = inputs.artifacts ?? new Map();
  const sources = {
    instrument: (name) => ({ toy, ...inputs.instruments })[name],
    series: (name) => inputs.series[name],
    artifact: (key) => artifacts.get(key),
  };
  for (const request of artifactsOf(planned)) {
    if (!artifacts.has(request.key)) artifacts.set(request.key, buildArtifact(request, sources));
  }
  const experiment = { plan: planned, preparation: prepareSweep(planned, sources).preparation };
  return { ...experiment, experiment, sources, program: compileProgram(experiment, sources) };
}

export function simulate({ plan: { spec }, program }, datasets = spec.datasets) {
  const simulator = createSimulator(program);
  const terms = emptyTerms(program, datasets);
  for (const block of blocksOf(spec, 0, datasets)) {
    placeTerms(terms, simulator(block.first, block.datasets), block.first);
  }
  return terms;
}

export function columnsOf(terms, cell) {
  return Array.from({ length: terms.width }, (_, term) => termColumn(terms, cell, term));
}

export function run(changes, inputs) {
  const prepared = prepare(changes, inputs);
  const terms = simulate(prepared);
  const summaries = cellsOf(prepared.plan.spec).map((_, cell) =>
    summariseCell(prepared.experiment, cell, columnsOf(terms, cell)),
  );
  const limits = summaries.map(({ limit }) => limit);
  return { ...prepared, terms, limits, best: bestCells(prepared.experiment, summaries) };
}

export function termsAt(terms, cell, dataset) {
  return columnsOf(terms, cell).map((column) => column[dataset]);
}

/** The toy with every element of its arrays off by about this share. */
export function perturbed(share) {
  const off = (array) => array.map((value, i) => value * (1 + share * Math.sin(i * i)));
  const { field, sensitivity, psfs } = toy;
  return {
    ...toy,
    field: { re: off(field.re), im: field.im },
    sensitivity: { re: off(sensitivity.re), im: off(sensitivity.im) },
    psfs: off(psfs),
  };
}
