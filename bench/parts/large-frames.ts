import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toyObservation } from "@fluxfloor/detection/toy-observation";
import { writeFits } from "@fluxfloor/formats";
import { CLI, launch } from "../../test/support/command.ts";
import { scratchFolder } from "../../test/support/scratch.ts";
import { type Figure, timed } from "../figures.ts";
import { watchMemory } from "../memory.ts";
import type { Part } from "../part.ts";
import { startStack } from "../stack.ts";

const [FRAMES, SIDE, CORNER] = [260, 1024, 500];
const [BLOCK, FRAME_BYTES] = [2880, 4 * SIDE ** 2];

/** The toy's frames in the middle of large ones: a file for each in `singles`, and `cube.fits`. */
function writeFrames(folder: string): object {
  const { input, files } = toyObservation({
    frames: FRAMES / 2,
    rollDeg: 26,
    referenceBrightness: 0,
  });
  const size = files.science.shape[3];
  const cube = join(folder, "cube.fits");
  mkdirSync(join(folder, "singles"));
  for (let t = 0; t < FRAMES; t++) {
    const data = new Float32Array(SIDE ** 2);
    for (let y = 0; y < size; y++) {
      const start = (t * size + y) * size;
      data.set(files.science.data.subarray(start, start + size), (CORNER + y) * SIDE + CORNER);
    }
    const file = Buffer.from(writeFits([{ array: { shape: [1, SIDE, SIDE], data } }]));
    writeFileSync(join(folder, "singles", `${t}.fits`), file);
    if (t === 0)
      writeFileSync(
        cube,
        file.toString("latin1", 0, BLOCK).replace(/(NAXIS3 += +) {2}1/, `$1${FRAMES}`),
      );
    appendFileSync(cube, file.subarray(BLOCK, BLOCK + FRAME_BYTES));
  }
  writeFileSync(join(folder, "psf.fits"), writeFits([{ array: files.psf }]));
  const center = [0, 1].map(() => CORNER + (size - 1) / 2);
  return { ...input, instrument: { ...input.instrument, psf: "psf.fits", center } };
}

export const largeFrames: Part = async () => {
  const folder = scratchFolder();
  const observation = writeFrames(folder);
  const { url } = await startStack();
  const figures: Figure[] = [];
  for (const [science, what] of Object.entries({
    singles: "a file each",
    "cube.fits": "one cube",
  })) {
    const file = join(folder, "observation.json");
    writeFileSync(file, JSON.stringify({ ...observation, science }));
    const { child, outcome } = launch(process.execPath, [CLI, "detect", file, "--server", url]);
    const peakMb = watchMemory(Number(child.pid));
    const { seconds, result } = await timed(() => outcome);
    const value = peakMb();
    if (result.code !== 0) throw new Error(result.stderr);
    const frames = `${FRAMES} frames of ${SIDE}², as ${what}`;
    figures.push(
      { measure: `${frames}: the command's peak memory (MB)`, value, atMost: 500 },
      { measure: `${frames} (s)`, value: seconds },
    );
  }
  return figures;
};
