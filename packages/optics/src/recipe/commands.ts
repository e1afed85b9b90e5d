import type { BuiltinName } from "@fluxfloor/contracts";
import { type Matrix, matrixOf } from "@fluxfloor/linalg";
import { DUG } from "../builtin/commands.ts";
import { flatCommands, type MirrorCommands } from "../planes/mirror.ts";
import type { ReadImage } from "./image.ts";
import { refusal } from "./refusal.ts";
import type { Recipe } from "./schema.ts";

export const NM_PER_METRE = 1e9;

/** Past any mirror's stroke, and far below a command that was saved in nm or µm. */
const MOST_METRES = 1e-4;

function builtinCommand(name: BuiltinName, mirror: number): Matrix {
  const rows = DUG[name].commandsNm[mirror];
  return matrixOf(rows.length, rows.length, Float64Array.from(rows.flat()));
}

function readCommand(file: string, path: string, readImage: ReadImage): Matrix {
  const { pixels } = readImage(file, path);
  const stray = pixels.data.find((height) => Math.abs(height) > MOST_METRES);
  if (stray !== undefined) {
    throw refusal(path, `${file} holds a height of ${stray}. Save the commands in metres.`);
  }
  return { ...pixels, data: pixels.data.map((height) => height * NM_PER_METRE) };
}

export function commandsOf(recipe: Recipe, readImage: ReadImage): MirrorCommands {
  const { commands = "flat" } = recipe;
  const { actuators } = recipe.mirrors;
  if (commands === "flat") return flatCommands(actuators);
  const commandOf = (mirror: number): Matrix => {
    const builtin = typeof commands === "string";
    const [source, path] = builtin
      ? [commands, "commands"]
      : [commands[mirror], `commands[${mirror}]`];
    const command = builtin
      ? builtinCommand(commands, mirror)
      : readCommand(source, path, readImage);
    if (command.rows !== actuators) {
      const fault = `has ${command.rows} actuators a side, but mirrors.actuators is ${actuators}.`;
      throw refusal(path, `${source} ${fault}`);
    }
    return command;
  };
  return [commandOf(0), commandOf(1)];
}
