import type { Observation } from "@fluxfloor/contracts";
import { blame, readBytes } from "../inputs/files.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { CELL_COLUMNS, fluxText } from "../terminal/cells.ts";
import { formatTable, print } from "../terminal/table.ts";

const MOST_ROWS = 20;

function observationText({ items, searchPValue, datasets }: Observation, all = false): string {
  const ranked = items.toSorted((a, b) => a.pValue - b.pValue || b.score - a.score);
  const shown = all ? ranked : ranked.slice(0, MOST_ROWS);
  const table = formatTable(shown, [
    ...CELL_COLUMNS,
    { title: "score", text: ({ score }) => score.toFixed(2), align: "right" },
    { title: "p-value", text: ({ pValue }) => pValue.toPrecision(3), align: "right" },
    { title: "flux ratio", text: ({ fluxRatio }) => fluxText(fluxRatio), align: "right" },
  ]);
  const rest = ranked.length - shown.length;
  return [
    rest > 0 ? `${table}\n… and ${rest} less significant cells, which --all prints.` : table,
    `The p-value of the whole search is ${searchPValue.toPrecision(3)}, from ${datasets} ` +
      "companion-free datasets.\nA row's p-value holds only if that cell was chosen beforehand.",
  ].join("\n\n");
}

export function detect(
  id: string,
  path: string,
  flags: ServerFlags & { all?: boolean },
): Promise<void> {
  const cube = readBytes(path);
  return withSession(flags, async ({ client }) => {
    await client.getSweep(id);
    const observation = await client.scoreFrames(id, cube).catch(blame(path));
    print(observation, flags, () => observationText(observation, flags.all));
  });
}
