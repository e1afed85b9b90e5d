// Digs the built-in instrument's dark hole from flat mirrors, and rewrites its commands.
import { writeFileSync } from "node:fs";
import { type Matrix, row, setBlasThreads } from "@fluxfloor/linalg";
import { builtinRecipe } from "../src/builtin/recipe.ts";
import { assemble, reflect } from "../src/coronagraph.ts";
import { digDarkHole } from "../src/digging/dig.ts";
import { flatCommands, type MirrorCommands } from "../src/planes/mirror.ts";
import type { Progress } from "../src/progress.ts";
import { designOf } from "../src/recipe/design.ts";
import { noFiles } from "../src/recipe/image.ts";
import { ALIGNED } from "../src/recipe/schema.ts";
import { observeStar } from "../src/star.ts";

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
const recipe = builtinRecipe();
const design = designOf(recipe, ALIGNED, noFiles);
const [first, second] = digDarkHole(design, flatCommands(recipe.mirrors.actuators), GOAL, report);
const commands: MirrorCommands = [rounded(first), rounded(second)];
const coronagraph = assemble(design);
const meanContrast = observeStar(coronagraph, reflect(coronagraph, commands)).contrast;
writeFileSync(
  new URL("../src/builtin/commands.json", import.meta.url),
  JSON.stringify({ meanContrast, commandsNm: commands.map(rowsOf) }),
);
console.log(`mean contrast ${meanContrast.toExponential(3)}`);
