// Modes that are not Zernikes, such as each segment's piston (instrument-files.md, "Modes of any kind").
import type { ImportOptions, Instrument } from "@fluxfloor/contracts";
import { textsOf } from "../array/text.ts";
import { type Contents, findNamed, invalid } from "./contents.ts";

const LONGEST_NAME = 64;

function readLabels(contents: Contents, name: string, modes: number): string[] | undefined {
  const found = findNamed(contents, name);
  if (!found) return undefined;
  const refuse = (message: string): Error => invalid(contents.fileName, name, message);
  const labels = textsOf((found.readCharacters ?? found.read)());
  if (!labels) throw refuse("is not a list of text. Save one string for each mode.");
  if (labels.length !== modes) {
    throw refuse(`lists ${labels.length}, but sensitivity has ${modes} modes. Save one for each.`);
  }
  const long = labels.find((label) => label.length > LONGEST_NAME);
  if (long) throw refuse(`has "${long.slice(0, 20)}…". Keep each to ${LONGEST_NAME} characters.`);
  const number = labels.find((label) => /^\d+$/.test(label));
  if (number) {
    throw refuse(
      `has "${number}", which reads as a mode's number. Add a word: "segment ${number}".`,
    );
  }
  return labels;
}

/** The file's `mode_names` and `mode_groups`, where it has them. */
export function readNamedModes(
  contents: Contents,
  modes: number,
  { modeOrder }: ImportOptions,
): Pick<Instrument, "modeNames" | "modeGroups"> {
  const modeNames = readLabels(contents, "mode_names", modes);
  const modeGroups = readLabels(contents, "mode_groups", modes);
  const refuse = (name: string, message: string): Error =>
    invalid(contents.fileName, name, message);
  if (!modeNames) {
    if (!modeGroups) return {};
    throw refuse("mode_groups", "needs mode_names. Without names, the modes are Zernikes.");
  }
  if (modeOrder === "osa") {
    const message = "says that the modes are not Zernikes. Leave out the option modeOrder.";
    throw refuse("mode_names", message);
  }
  const seen = new Set<string>();
  for (const [index, name] of modeNames.entries()) {
    if (name === "") throw refuse("mode_names", `is empty for mode ${index + 1}. Name each mode.`);
    if (seen.has(name)) throw refuse("mode_names", `has "${name}" twice. Give each mode its own.`);
    seen.add(name);
  }
  const clash = modeGroups?.find((group, i) => seen.has(group) && group !== modeNames[i]);
  if (clash) throw refuse("mode_groups", `has "${clash}", which is a mode's name too. Rename one.`);
  return { modeNames, ...(modeGroups && { modeGroups }) };
}
