// A sweep's bad pixels leave the dark hole of each of its instruments, so no detector knows of them.
import type { Sweep } from "@fluxfloor/contracts";
import { artifactKey } from "../detectors/kind.ts";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import type { Loader } from "../instrument/loader.ts";
import { isDarkPixel } from "../instrument/positions.ts";

export type BadPixels = Sweep["badPixels"];

function indicesOf(badPixels: number[][], width: number): number[] {
  return [...new Set(badPixels.map(([row, column]) => row * width + column))];
}

/** The catalogue as a sweep sees it. Bad pixels outside the dark hole do no harm. */
export function catalogueWithout(
  { instrument, badPixels }: Sweep,
  catalogue: Catalogue,
  report: Report,
): Catalogue {
  const own = catalogue.instruments.get(instrument)?.summary;
  if (!own || !badPixels) return catalogue;
  const { height, width } = own;
  const outside = badPixels.findIndex(([row, column]) => row >= height || column >= width);
  if (outside >= 0) {
    const size = `${instrument} has rows 0 to ${height - 1} and columns 0 to ${width - 1}`;
    report(`badPixels[${outside}]`, `is [${badPixels[outside].join(", ")}], but ${size}.`);
    return catalogue;
  }
  const lost = indicesOf(badPixels, width).filter((pixel) => isDarkPixel(own, pixel)).length;
  if (lost === own.darkHolePixels) report("badPixels", "holds the whole dark hole.");
  const entries = [...catalogue.instruments].map(([name, { digest, summary }]) => {
    const darkHolePixels = summary.darkHolePixels - lost;
    return [name, { digest, summary: { ...summary, darkHolePixels } }] as const;
  });
  return { ...catalogue, instruments: new Map(entries) };
}

/** The key under which an artifact of such instruments is stored. */
export function keyWithout(badPixels: BadPixels, key: string): string {
  return badPixels?.length ? artifactKey([key, [...new Set(badPixels.map(String))].sort()]) : key;
}

/** The loader as a sweep sees it. It must not be one already. */
export function loaderWithout(badPixels: BadPixels, load: Loader): Loader {
  if (!badPixels?.length) return load;
  return {
    series: load.series,
    artifact: (key) => load.artifact(keyWithout(badPixels, key)),
    instrument(digest) {
      const instrument = load.instrument(digest);
      const darkHole = Uint8Array.from(instrument.darkHole);
      for (const pixel of indicesOf(badPixels, instrument.width)) darkHole[pixel] = 0;
      return { ...instrument, darkHole };
    },
  };
}
