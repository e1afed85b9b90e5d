import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { BUILTIN_INSTRUMENT, FluxfloorError, nameSchema, parseOrThrow } from "@fluxfloor/contracts";
import { exportInstrument, summariseInstrument } from "@fluxfloor/formats";
import {
  type Build,
  buildInstrument,
  mirrorCommandsFits,
  type Progress,
  parseRecipe,
  type Recipe,
} from "@fluxfloor/optics";
import { prepareFile, prepareFolder, readDocument, withFile, writeBytes } from "../inputs/files.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { fluxText } from "../terminal/cells.ts";
import { progressLine, type Step } from "../terminal/progress.ts";
import { noticeSlowPath } from "../terminal/slow-path.ts";
import { formatOf, printInstrument } from "./instrument.ts";

export interface BuildFlags extends ServerFlags {
  design?: string;
  out?: string;
  name?: string;
  commandsOut?: string;
}

/** A dig ends when it reaches its contrast, so it has no fraction to show. */
function stepOf({ stage, done, total, contrast }: Progress): Step {
  if (contrast === undefined)
    return { stage, fraction: done / total, detail: `${done} of ${total}` };
  return { stage, detail: `contrast ${fluxText(contrast)} after ${done} evaluations` };
}

function buildWithProgress(recipe: Recipe, folder: string): Build {
  const line = progressLine();
  try {
    return buildInstrument(recipe, {
      readFile: (name) => readFileSync(resolve(folder, name)),
      onProgress: (progress) => line.show(stepOf(progress)),
    });
  } finally {
    line.clear();
  }
}

/** What would keep the instrument from being stored is found before it is built. */
async function checkDestination(name: string, flags: BuildFlags): Promise<void> {
  if (flags.commandsOut !== undefined) prepareFolder(flags.commandsOut);
  if (flags.out !== undefined) {
    formatOf(flags.out);
    prepareFile(flags.out);
    return;
  }
  withFile("--name", () => parseOrThrow(nameSchema, name, "invalid-request"));
  if (name === BUILTIN_INSTRUMENT) {
    throw new FluxfloorError("conflict", `${name} is built in. Give another name with --name.`);
  }
  if (!flags.server) return;
  await withSession(flags, async ({ client }) => void (await client.listInstruments()));
}

export async function build(path: string, flags: BuildFlags): Promise<void> {
  const document = readDocument(path);
  const recipe = withFile(path, () => parseRecipe(document));
  const name = flags.name ?? recipe.name;
  await checkDestination(name, flags);
  await noticeSlowPath();
  const { instrument, mirrorCommands } = withFile(path, () =>
    buildWithProgress(recipe, flags.design ?? dirname(path)),
  );

  if (flags.commandsOut !== undefined) {
    for (const [index, bytes] of mirrorCommandsFits(mirrorCommands).entries()) {
      const file = join(flags.commandsOut, `dm${index + 1}.fits`);
      await writeBytes(file, bytes);
      console.error(`Wrote ${file}`);
    }
  }
  if (flags.out !== undefined) {
    await writeBytes(flags.out, exportInstrument(instrument, formatOf(flags.out)));
    printInstrument({ name, ...summariseInstrument(instrument) }, flags);
    console.error(`Wrote ${flags.out}${instrument.band ? ". Add it with --channel all." : ""}`);
    return;
  }
  await withSession(flags, async ({ client }) =>
    printInstrument(
      await client.addInstrument(name, exportInstrument(instrument, "npz"), { channel: "all" }),
      flags,
    ),
  );
}
