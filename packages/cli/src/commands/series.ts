import type { SeriesDocument } from "@fluxfloor/contracts";
import { seriesRmsNm } from "@fluxfloor/report/numbers";
import { blame, readBytes, stemOf } from "../inputs/files.ts";
import { type SeriesFlags, seriesOptionsOf } from "../inputs/import-options.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { type Column, formatTable, print, printList } from "../terminal/table.ts";

const COLUMNS: Column<SeriesDocument>[] = [
  { title: "name", text: ({ name }) => name },
  { title: "rows", text: ({ rows }) => String(rows), align: "right" },
  { title: "reference rows", text: ({ referenceRows }) => String(referenceRows), align: "right" },
  {
    title: "modes",
    text: ({ modes, nollModes }) => `${modes}, Z${nollModes[0]} to Z${nollModes.at(-1)}`,
  },
  {
    title: "RMS without piston",
    text: (series) => `${Number(seriesRmsNm(series).toPrecision(3))} nm`,
  },
  { title: "digest", text: ({ digest }) => digest.slice(0, 12) },
];

export function addSeries(
  path: string,
  flags: ServerFlags & SeriesFlags & { name?: string },
): Promise<void> {
  const options = seriesOptionsOf(flags);
  const bytes = readBytes(path);
  return withSession(flags, async ({ client }) => {
    const name = flags.name ?? stemOf(path);
    const series = await client.addSeries(name, bytes, options).catch(blame(path));
    for (const { message } of series.warnings ?? []) console.error(`Warning: ${message}`);
    print(series, flags, () => formatTable([series], COLUMNS));
  });
}

export function listSeries(flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) =>
    printList(await client.listSeries(), flags, COLUMNS),
  );
}

export function deleteSeries(reference: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.deleteSeries(reference);
    console.log(`Deleted series ${reference}`);
  });
}
