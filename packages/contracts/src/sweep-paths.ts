// A study names the fields of its sweep by their paths.
import { z } from "zod";
import { branchesOf, fieldPaths, schemasAt } from "./hints/outline.ts";
import { folded } from "./hints/spelling.ts";
import { type Study, stepsOf } from "./study.ts";
import { sweepSchema } from "./sweep.ts";

export type Steps = (string | number)[];

function itemIndex(list: unknown[], step: string): number {
  if (/^\d+$/.test(step)) return Number(step) < list.length ? Number(step) : -1;
  const labels = list.map((item) => Object(item).name ?? Object(item).kind ?? Object(item).star);
  return labels.indexOf(step) === labels.lastIndexOf(step) ? labels.indexOf(step) : -1;
}

/**
 * Where a path leads in a sweep as it is written, or why it leads nowhere. An item of a list goes by
 * its index or its name, or by its kind or its star where it has no name.
 */
export function resolvePath(sweep: object, path: string): Steps | string {
  const steps: Steps = [];
  let value: unknown = sweep;
  for (const step of stepsOf(path)) {
    const within = pathOf(steps);
    if (Array.isArray(value)) {
      const index = itemIndex(value, step);
      if (index < 0) {
        return `the sweep's ${within} has no item ${step}. Give an index from 0 to ${value.length - 1}, or the item's name.`;
      }
      steps.push(index);
    } else if (/^\d+$/.test(step) || within === "detectors") {
      return `the sweep has no list ${within}. Write the list in the sweep, to change an item of it.`;
    } else steps.push(step);
    value = Object(value)[steps[steps.length - 1]];
  }
  return steps.length > 0 ? steps : "is not the path of a field, such as noise.amplitudeNm.";
}

let fieldNames: Map<string, string> | undefined;

/** A dotted path into a sweep, in any letter case, as the schema spells it. Else undefined. */
export function spelledPath(text: string): string | undefined {
  fieldNames ??= new Map(
    fieldPaths([sweepSchema], 4)
      .flat()
      .map((name) => [folded(name), name]),
  );
  const path = text.replace(/[^.[\]]+/g, (step) => fieldNames?.get(folded(step)) ?? step);
  const isPath = /^\w+[.[]\S+$/.test(path) && Object.hasOwn(sweepSchema.shape, stepsOf(path)[0]);
  return isPath ? path : undefined;
}

/** As errors write it. */
export function pathOf(steps: Steps): string {
  return steps
    .map((step, i) => (typeof step === "number" ? `[${step}]` : i > 0 ? `.${step}` : step))
    .join("");
}

/** A copy with one field set, and with any objects that lead to it. */
export function withField(parent: unknown, [step, ...rest]: Steps, value: unknown): unknown {
  if (step === undefined) return value;
  const old = Object(parent)[step];
  const isPreset = (step === "telescope" || step === "visit") && typeof old === "string";
  const child = withField(isPreset ? { preset: old } : old, rest, value);
  if (Array.isArray(parent) && typeof step === "number") return parent.with(step, child);
  return { ...(typeof parent === "object" ? parent : {}), [step]: child };
}

/** For a field of whole numbers, or a list of them: the number whose multiples it takes. */
export function wholeMultiple({ sweep, vary, solve }: Study, steps: Steps): number | undefined {
  const hasTwoRolls = "rollDeg" in { ...sweep, ...vary } || solve?.for === "rollDeg";
  if (steps[0] === "framesPerDataset" && hasTwoRolls) return 2;
  const isWhole = [steps, [...steps, 0]]
    .flatMap((path) => schemasAt(sweepSchema, sweep, path).flatMap(branchesOf))
    .some((schema) => schema instanceof z.ZodNumber && schema.isInt);
  return isWhole ? 1 : undefined;
}
