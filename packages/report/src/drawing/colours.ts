/** The first six are Okabe and Ito's: told apart under each common colour blindness. */
const COLOURS = [
  "#1f83c4",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#8b5fd6",
  "#8f7a3d",
];
const DASHES = [undefined, "7 3", "2 2.5", "9 3 2 3", "13 4"];
const SYMBOLS = ["circle", "square", "triangle", "diamond2", "cross"] as const;

export const INK = "currentColor";
export const GREY = "#8a8a8a";

export interface SeriesStyle {
  colour: string;
  dash?: string;
  symbol: (typeof SYMBOLS)[number];
}

/** Dashes and markers change with the colour, so that a figure still reads in greyscale. */
export function seriesStyle(index: number): SeriesStyle {
  return {
    colour: COLOURS[index % COLOURS.length],
    dash: DASHES[index % DASHES.length],
    symbol: SYMBOLS[(index + Math.floor(index / SYMBOLS.length)) % SYMBOLS.length],
  };
}

/** By its place among all of a sweep's detectors, whichever of them a figure shows. */
export function styleAmong(names: string[], name: string): SeriesStyle {
  return seriesStyle(Math.max(names.indexOf(name), 0));
}
