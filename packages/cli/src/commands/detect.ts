import { basename } from "node:path";
import { parseOrThrow, type Scoring, scoringOptionsSchema } from "@fluxfloor/contracts";
import { describeMisfit, describeSearch, rankedCells } from "@fluxfloor/report/scores";
import { blame, readBytes } from "../inputs/files.ts";
import { frameFilesOf } from "../inputs/frame-files.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { CELL_COLUMNS, fluxText } from "../terminal/cells.ts";
import { formatTable, print } from "../terminal/table.ts";

const MOST_ROWS = 20;

interface DetectFlags extends ServerFlags {
  all?: boolean;
  reference?: string[];
  starPeak?: string;
  referenceStarPeak?: string;
  extension?: string;
}

function scoringText(scoring: Scoring, all = false): string {
  const ranked = rankedCells(scoring);
  const shown = all ? ranked : ranked.slice(0, MOST_ROWS);
  const table = formatTable(shown, [
    ...CELL_COLUMNS,
    {
      title: "standard score",
      text: ({ standardScore }) => standardScore.toFixed(2),
      align: "right",
    },
    { title: "p-value", text: ({ pValue }) => pValue.toPrecision(3), align: "right" },
    { title: "flux ratio", text: ({ fluxRatio }) => fluxText(fluxRatio), align: "right" },
    { title: "±", text: ({ fluxRatioError }) => fluxText(fluxRatioError), align: "right" },
  ]);
  const rest = ranked.length - shown.length;
  return [
    describeMisfit(scoring).join("\n  "),
    rest > 0 ? `${table}\n… and ${rest} more cells, which --all prints.` : table,
    `${describeSearch(scoring)}\nA row's p-value holds only if that cell was chosen beforehand.`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

function formOf(files: Record<string, string[]>): FormData {
  const form = new FormData();
  for (const [field, paths] of Object.entries(files)) {
    for (const path of paths)
      form.append(field, new Blob([readBytes(path) as BlobPart]), basename(path));
  }
  return form;
}

export function detect(id: string, paths: string[], flags: DetectFlags): Promise<void> {
  const { starPeak, referenceStarPeak, extension } = flags;
  const options = parseOrThrow(
    scoringOptionsSchema,
    { starPeak, referenceStarPeak, extension },
    "invalid-request",
  );
  const [frames, reference] = [paths, flags.reference ?? []].map((given) =>
    given.flatMap(frameFilesOf),
  );
  const isOne = frames.length + reference.length === 1;
  const upload = isOne ? readBytes(frames[0]) : formOf({ frames, reference });
  return withSession(flags, async ({ client }) => {
    await client.getSweep(id);
    const answer = client.scoreFrames(id, upload, options);
    const scoring = await (isOne ? answer.catch(blame(frames[0])) : answer);
    for (const { message } of scoring.warnings) console.error(`Warning: ${message}`);
    print(scoring, flags, () => scoringText(scoring, flags.all));
  });
}
