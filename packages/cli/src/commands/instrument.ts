import { describeModes, FluxfloorError, type InstrumentSummary } from "@fluxfloor/contracts";
import { blame, prepareFile, readInstrumentBytes, stemOf, writeBytes } from "../inputs/files.ts";
import { type ImportFlags, importOptionsOf } from "../inputs/import-options.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { fluxText, shortNumber } from "../terminal/cells.ts";
import { print, printList } from "../terminal/table.ts";

export type Format = "npz" | "fits";

function positionLines({ positions }: InstrumentSummary): string[] {
  const angles = new Map<string, string[]>();
  for (const { separation, angleDeg } of positions) {
    const key = shortNumber(separation);
    angles.set(key, [...(angles.get(key) ?? []), `${shortNumber(angleDeg)}°`]);
  }
  return [...angles].map(([separation, list]) => `    ${separation} λ/D at ${list.join(", ")}`);
}

function wavelengthLines({ channels, wavelengthsNm, bandWeights }: InstrumentSummary): string[] {
  if (channels === 1) return [`  wavelength  ${shortNumber(wavelengthsNm[0])} nm`];
  const lines = wavelengthsNm.map(
    (nm, k) => `    ${shortNumber(nm)} nm, ${(100 * bandWeights[k]).toFixed(1)}% of the peak`,
  );
  return [`  band        ${channels} channels`, ...lines];
}

export function printInstrument(
  instrument: InstrumentSummary & { name: string; digest?: string },
  flags: ServerFlags,
): void {
  const { name, digest, height, width, center, measuredResponses } = instrument;
  print(instrument, flags, () =>
    [
      name,
      ...(digest ? [`  digest      ${digest}`] : []),
      `  frame       ${height} × ${width} pixels, ${shortNumber(instrument.pixelsPerLambdaD)} per λ/D`,
      `  star        row ${shortNumber(center[0])}, column ${shortNumber(center[1])}`,
      ...wavelengthLines(instrument),
      `  dark hole   ${instrument.darkHolePixels} pixels, mean contrast ${fluxText(instrument.meanContrast)}`,
      `  modes       ${describeModes(instrument)}`,
      ...(measuredResponses > 0 ? [`  measured    ${measuredResponses} responses`] : []),
      `  PSFs        ${instrument.positions.length}, the brightest peaking at ${instrument.psfPeak.toPrecision(3)}`,
      ...positionLines(instrument),
    ].join("\n"),
  );
  for (const { message } of instrument.warnings) console.error(`Warning: ${message}`);
}

/** The format that the flag or the file's name gives. They must not disagree. */
export function formatOf(path: string, flag?: Format): Format {
  const named = /\.npz$/i.test(path) ? "npz" : /\.(fits?|fts)$/i.test(path) ? "fits" : undefined;
  const format = flag ?? named;
  if (format && format === (named ?? format)) return format;
  throw new FluxfloorError(
    "invalid-request",
    `${path}: end the name in ${flag ? `.${flag}` : ".npz or .fits"}.`,
  );
}

export function addInstrument(
  path: string,
  flags: ServerFlags & ImportFlags & { name?: string },
): Promise<void> {
  const options = importOptionsOf(flags);
  const bytes = readInstrumentBytes(path);
  return withSession(flags, async ({ client }) => {
    const name = flags.name ?? stemOf(path);
    printInstrument(await client.addInstrument(name, bytes, options).catch(blame(path)), flags);
  });
}

export function listInstruments(flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) =>
    printList(await client.listInstruments(), flags, [
      { title: "name", text: ({ name }) => name },
      { title: "frame", text: ({ height, width }) => `${height} × ${width}` },
      { title: "dark hole", text: ({ darkHolePixels }) => String(darkHolePixels), align: "right" },
      { title: "modes", text: ({ modes }) => String(modes), align: "right" },
      { title: "channels", text: ({ channels }) => String(channels), align: "right" },
      { title: "PSFs", text: ({ positions }) => String(positions.length), align: "right" },
      { title: "contrast", text: ({ meanContrast }) => fluxText(meanContrast) },
      { title: "digest", text: ({ digest }) => digest.slice(0, 12) },
      { title: "added", text: ({ createdAt }) => createdAt ?? "built in" },
      { title: "warnings", text: ({ warnings }) => warnings.map(({ code }) => code).join(", ") },
    ]),
  );
}

export function showInstrument(reference: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) =>
    printInstrument(await client.getInstrument(reference), flags),
  );
}

export function exportInstrument(
  reference: string,
  file: string | undefined,
  flags: ServerFlags & { out?: string; format?: Format },
): Promise<void> {
  const path = flags.out ?? file;
  if (path === undefined || (file !== undefined && file !== path)) {
    throw new FluxfloorError("invalid-request", "Name one file to write, as in --out hlc.fits.");
  }
  const format = formatOf(path, flags.format);
  prepareFile(path);
  return withSession(flags, async ({ client }) => {
    await writeBytes(path, await client.getInstrumentFile(reference, format));
    console.log(`Wrote ${path}`);
  });
}

export function deleteInstrument(reference: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.deleteInstrument(reference);
    console.log(`Deleted instrument ${reference}`);
  });
}
