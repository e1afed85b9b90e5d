// Studies in this process, as the store runs them.
import {
  DEFAULT_SWEEP_LIMITS,
  type Instrument,
  parseOrThrow,
  requestOf,
  type StudyInput,
  type StudyRow,
  studyReferences,
  studySchema,
} from "@fluxfloor/contracts";
import {
  advanceCombination,
  checkStudySize,
  type EndedSweep,
  expandStudy,
  planStudy,
  type StudyPlan,
} from "@fluxfloor/detection/studies";
import { summariseInstrument } from "@fluxfloor/formats";
import { preparerFor, runLocally } from "./local.ts";

/** Every instrument that the study names stands for this one. */
export function planLocally(
  instrument: Instrument,
  input: StudyInput,
  maxStudySweeps = 1000,
): StudyPlan {
  const study = parseOrThrow(studySchema, input, "invalid-study");
  checkStudySize(study, maxStudySweeps);
  const spec = expandStudy(study, 1);
  const entry = { digest: "instrument", summary: summariseInstrument(instrument) };
  const instruments = new Map(studyReferences(spec).instruments.map((name) => [name, entry]));
  const settings = { ...DEFAULT_SWEEP_LIMITS, maxStudySweeps };
  return planStudy(spec, { instruments, series: new Map() }, settings);
}

export function runStudyLocally(
  instrument: Instrument,
  input: StudyInput,
): { rows: StudyRow[]; curve: StudyRow[]; sweeps: EndedSweep[] } {
  const [study, prepare] = [planLocally(instrument, input), preparerFor(instrument)];
  const [rows, curve, sweeps]: [StudyRow[], StudyRow[], EndedSweep[]] = [[], [], []];
  for (let index = -(study.curves ?? 0); index < study.combinations; index++) {
    const first = sweeps.length;
    let turn = advanceCombination(study, index, []);
    for (; turn.next.length > 0; turn = advanceCombination(study, index, sweeps.slice(first))) {
      for (const { trial, plan } of turn.next) {
        const { best } = runLocally(prepare(requestOf(plan)));
        sweeps.push({ id: String(sweeps.length), trial, best, warnings: [], failure: null });
      }
    }
    (index < 0 ? curve : rows).push(...turn.rows);
  }
  return { rows, curve, sweeps };
}
