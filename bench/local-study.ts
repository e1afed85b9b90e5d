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
import { observerTerms } from "@fluxfloor/detection";
import {
  advanceCombination,
  CURVE,
  checkStudySize,
  type EndedSweep,
  expandStudy,
  forecastsOf,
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
  for (let index = study.hasCurve ? CURVE : 0; index < study.combinations; index++) {
    const own: EndedSweep[] = [];
    const advance = () =>
      advanceCombination(study, index, own, study.hasCurve ? sweeps[0] : undefined);
    let turn = advance();
    for (; turn.next.length > 0; turn = advance()) {
      for (const { trial, plan } of turn.next) {
        const prepared = prepare(requestOf(plan));
        own.push({
          ...{ id: String(sweeps.length + own.length), trial, warnings: [], failure: null },
          best: runLocally(prepared).best.map(observerTerms(plan)),
          preparation: { ...prepared.preparation, ...forecastsOf(plan, prepared.load) },
          elapsedHours: plan.derived?.visit?.elapsedHours,
        });
      }
    }
    sweeps.push(...own);
    (index < 0 ? curve : rows).push(...turn.rows);
  }
  return { rows, curve, sweeps };
}
