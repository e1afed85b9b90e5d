// What the child process can do. Whatever is to be stored comes back as its bytes.
import type {
  AnalysisRequest,
  BuiltinName,
  Findings,
  ObservationPlan,
  Plan,
} from "@fluxfloor/contracts";
import type { InstrumentJob } from "@fluxfloor/contracts/jobs";
import {
  type ArtifactRequest,
  analyse,
  buildArtifact,
  darkHoleImage,
  nominalImage,
  observe,
  type Simulation,
} from "@fluxfloor/detection";
import {
  exportInstrument,
  type NumericArray,
  packBundle,
  writeFits,
  writeNpy,
} from "@fluxfloor/formats";
import { buildBuiltin } from "@fluxfloor/optics";
import { type Files, fileLoader } from "./file-loader.ts";
import { zipSimulation } from "./simulation-files.ts";

type WithFiles<T> = T & { files: Files };

const PROGRESS_MS = 1000;

function jsonBytes(document: unknown): Uint8Array {
  return Buffer.from(JSON.stringify(document));
}

function artifact({ request, files }: WithFiles<{ request: ArtifactRequest }>): Uint8Array {
  return packBundle(buildArtifact(request, fileLoader(files)));
}

function analysis(input: WithFiles<{ plan: Plan; request: AnalysisRequest }>): Uint8Array {
  const { plan, request, files } = input;
  const result = analyse(plan, request, fileLoader(files));
  if (request.kind === "simulation") return zipSimulation(result as Simulation);
  if (request.kind !== "projection") return jsonBytes(result);
  const { detector, cutoff, format } = request.query;
  const array = result as NumericArray;
  if (format === "npy") return writeNpy(array);
  const DIGEST = plan.pins.instruments[plan.spec.instrument];
  const cards = { INSTRUME: plan.spec.instrument, DIGEST, DETECTOR: detector, CUTOFF: cutoff };
  return writeFits([{ array, cards }]);
}

function instrument({ job, files }: WithFiles<{ job: InstrumentJob }>): Uint8Array {
  const arrays = fileLoader(files).instrument(job.digest);
  if (job.product !== "image") return exportInstrument(arrays, job.product);
  return jsonBytes({ frame: nominalImage(arrays), darkHole: darkHoleImage(arrays) });
}

function observation({ plan, files }: WithFiles<{ plan: ObservationPlan }>): {
  findings: Findings;
  maps: Uint8Array;
} {
  let reportedAt = performance.now();
  const { findings, maps } = observe(plan, fileLoader(files), (fractionDone) => {
    if (performance.now() - reportedAt < PROGRESS_MS) return;
    reportedAt = performance.now();
    process.send?.({ fractionDone });
  });
  return { findings, maps: packBundle(maps) };
}

function builtin(name: BuiltinName): Uint8Array {
  return packBundle(buildBuiltin(name));
}

export const childTasks = { artifact, analysis, instrument, observation, builtin };
