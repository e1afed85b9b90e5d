// An instrument's modes: Zernikes in Noll order, or named ones (instrument-files.md, "Modes of any kind").
import type { InstrumentSummary } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";

export type ModeList = Pick<InstrumentSummary, "modes" | "modeNames" | "modeGroups">;

/** A mode's number from 1, a mode's name or a group's name. */
type ModeChoice = number | string;

const MOST_NAMES_SHOWN = 8;

export function modeListOf({ modes, modeNames, modeGroups }: ModeList): ModeList {
  return { modes, modeNames, modeGroups };
}

/** The number of the first mode that counts towards an RMS. Z1, piston, only turns the field's phase. */
export function firstCounted({ modeNames }: ModeList): number {
  return modeNames ? 1 : 2;
}

/** The RMS that people read: the modes' in quadrature, without the whole pupil's piston. */
export function totalRms(deviationsNm: Float64Array, list: ModeList): number {
  const counted = deviationsNm.subarray(firstCounted(list) - 1);
  return Math.sqrt(counted.reduce((sum, nm) => sum + nm * nm, 0));
}

/** The numbers, from 1, of the modes that a choice stands for. */
export function numbersOf(choice: ModeChoice, { modeNames = [], modeGroups }: ModeList): number[] {
  if (typeof choice === "number") return [choice];
  return modeNames.flatMap((name, i) =>
    name === choice || modeGroups?.[i] === choice ? i + 1 : [],
  );
}

export function labelOf(number: number, { modeNames }: ModeList): string {
  if (!modeNames) return `Z${number}`;
  return number > modeNames.length ? `mode ${number}` : `"${modeNames[number - 1]}"`;
}

export function haveSameModes(one: ModeList, other: ModeList): boolean {
  return JSON.stringify(one.modeNames) === JSON.stringify(other.modeNames);
}

function someOf(names: string[]): string {
  const shown = names.slice(0, MOST_NAMES_SHOWN).map((name) => `"${name}"`);
  return shown.join(", ") + (names.length > shown.length ? ", …" : "");
}

function choicesIn({ modeNames, modeGroups = [] }: ModeList): string {
  if (!modeNames) return "Its modes are Zernikes: give their Noll numbers.";
  const groups = [...new Set(modeGroups)].filter(Boolean);
  const named = `Its modes are ${someOf(modeNames)}`;
  return groups.length > 0 ? `Its groups are ${someOf(groups)}. ${named}` : named;
}

export function checkOnlyModes(
  onlyModes: ModeChoice[],
  list: ModeList & { instrument: string },
  report: Report,
): void {
  const { instrument, modes } = list;
  const unknown = onlyModes.find((choice) => numbersOf(choice, list).length === 0);
  const beyond = onlyModes.find((choice) => typeof choice === "number" && choice > modes);
  if (unknown) {
    const cause = `lists "${unknown}", but ${instrument} has no mode or group of that name.`;
    report("onlyModes", `${cause} ${choicesIn(list)}`);
  } else if (beyond) {
    const label = labelOf(Number(beyond), list);
    report("onlyModes", `lists ${label}, but ${instrument} has only ${modes} modes.`);
  } else if (new Set(onlyModes).size < onlyModes.length) report("onlyModes", "lists a mode twice.");
}
