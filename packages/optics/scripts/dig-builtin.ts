// Digs the dark hole of the built-in instrument that is named, from flat mirrors, and rewrites its commands.
import { writeFileSync } from "node:fs";
import { BUILTIN_INSTRUMENT, BUILTIN_INSTRUMENTS } from "@fluxfloor/contracts";
import { summariseInstrument } from "@fluxfloor/formats";
import { type Matrix, row, setBlasThreads } from "@fluxfloor/linalg";
import { z } from "zod";
import { builtinRecipe } from "../src/builtin/recipe.ts";
import { digDarkHole } from "../src/digging/dig.ts";
import { imageBand } from "../src/images.ts";
import { flatCommands, type MirrorCommands } from "../src/planes/mirror.ts";
import type { Progress } from "../src/progress.ts";
import { bandDesignOf } from "../src/recipe/design.ts";
import { noFiles } from "../src/recipe/image.ts";
import { psfPositions } from "../src/recipe/positions.ts";
import { ALIGNED } from "../src/recipe/schema.ts";

const GOAL = { contrast: 5.6e-9, maxEvaluations: 3000 };

function report({ done, contrast }: Progress): void {
  if (done % 50 === 1) console.log(`evaluation ${done}: ${contrast?.toExponential(2)}`);
}

function rounded(commandNm: Matrix): Matrix {
  return { ...commandNm, data: commandNm.data.map((height) => Number(height.toFixed(4))) };
}

function rowsOf(matrix: Matrix): number[][] {
  return Array.from({ length: matrix.rows }, (_, i) => [...row(matrix, i)]);
}

// The order of BLAS's sums depends on its threads, and a dig magnifies the rounding.
setBlasThreads(1);
const name = z.enum(BUILTIN_INSTRUMENTS).parse(process.argv[2] ?? BUILTIN_INSTRUMENT);
const recipe = builtinRecipe(name);
const design = bandDesignOf(recipe, ALIGNED, noFiles);
const [first, second] = digDarkHole(design, flatCommands(recipe.mirrors.actuators), GOAL, report);
const commands: MirrorCommands = [rounded(first), rounded(second)];
const request = { modes: recipe.modes, positions: psfPositions(recipe.psfs) };
const { meanContrast, psfPeak, modeContrasts } = summariseInstrument(
  imageBand(design, commands, request),
);
writeFileSync(
  new URL(`../src/builtin/${name}.json`, import.meta.url),
  JSON.stringify({ meanContrast, psfPeak, modeContrasts, commandsNm: commands.map(rowsOf) }),
);
console.log(`mean contrast ${meanContrast.toExponential(3)}`);
