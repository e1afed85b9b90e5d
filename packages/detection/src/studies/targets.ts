// Checks a study's targets, and fills in what they leave out.
import {
  otherFieldsOf,
  type Study,
  type StudySpec,
  type StudyTarget,
  stepsOf,
  studyTargetSchema,
  sweepSchema,
} from "@fluxfloor/contracts";
import { type Report, within } from "../instrument/catalogue.ts";

const HOURS = { for: "exposure.hours", from: 0.1, to: 1000 };

function resolveTarget({ deltaMag, ...target }: StudyTarget, report: Report): StudyTarget {
  const { fluxRatio, angleDeg, separation, separationMas } = target;
  if (deltaMag !== undefined && fluxRatio !== undefined) {
    report("deltaMag", "stands for fluxRatio, which is given too. Remove one of the two.");
  }
  if (angleDeg !== undefined && (separation ?? separationMas) === undefined) {
    report("angleDeg", "needs the target's separationMas.");
  }
  for (const path of Object.keys(otherFieldsOf(target))) {
    if (Object.hasOwn(sweepSchema.shape, stepsOf(path)[0])) continue;
    const own = Object.keys(studyTargetSchema.shape).join(", ");
    report(path, `unknown field. A target has ${own}, or the path of a field of the sweep.`);
  }
  return deltaMag === undefined ? target : { ...target, fluxRatio: 10 ** (-0.4 * deltaMag) };
}

/** Planets' flux ratios ask for their hours, unless the study sets those or solves for another field. */
export function resolveTargets(study: Study, report: Report): Study & Pick<StudySpec, "solve"> {
  const seen = new Set<unknown>();
  const targets = study.targets?.map((given, i) => {
    const name = given.name ?? `Target ${i + 1}`;
    if (seen.size === seen.add(name).size) {
      report(
        `targets[${i}].name`,
        `"${name}" names an earlier target too. Give each its own name.`,
      );
    }
    return resolveTarget({ ...given, name }, within(`targets[${i}]`, report));
  });
  const setsHours = [study.vary, ...(targets ?? [])].some((fields) => HOURS.for in fields);
  const asksHours = !setsHours && targets?.some(({ fluxRatio }) => fluxRatio !== undefined);
  const solve = study.solve ?? (asksHours ? HOURS : undefined);
  if (solve && study.solve?.fluxRatio === undefined) {
    const lacking = targets?.findIndex(({ fluxRatio }) => fluxRatio === undefined);
    if (lacking === undefined) report("solve.fluxRatio", "is required.");
    else if (lacking >= 0) {
      report(`targets[${lacking}].fluxRatio`, "is required, or deltaMag, or solve.fluxRatio.");
    }
  }
  const fluxRatio = study.solve?.fluxRatio ?? Number(targets?.[0].fluxRatio);
  return { ...study, solve: solve && { ...solve, fluxRatio }, ...(targets && { targets }) };
}
