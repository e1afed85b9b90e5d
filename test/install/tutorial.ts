// Reads a page's code, and holds the output that the page shows against a run's.
const NUMBER = /\d+(?:\.\d+)?(?:e[-+]?\d+)?%?/g;

/** Another BLAS rounds otherwise and so draws other photons. The tutorial's precision is 10%. */
const TOLERANCE = 0.1;

export function codeBlocks(page: string, only?: string): { language: string; code: string }[] {
  return [...page.matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .map(([, language, code]) => ({ language, code }))
    .filter(({ language }) => !only || language === only);
}

const wordsOf = (line: string) => line.replace(NUMBER, "#").replace(/\s+/g, " ").trim();

/** A percentage is an interval's width, which is itself far less certain. */
function numbersOf(line: string): number[] {
  return (line.match(NUMBER) ?? []).filter((text) => !text.endsWith("%")).map(Number);
}

function isAlike(shown: string, printed: string): boolean {
  const numbers = numbersOf(printed);
  return (
    wordsOf(shown) === wordsOf(printed) &&
    numbersOf(shown).every((value, i) => Math.abs(numbers[i] - value) <= TOLERANCE * value)
  );
}

/** The lines of the page's `text` blocks that were not printed. "…" marks a cut. */
export function linesNotIn(printed: string, page: string): string[] {
  const shown = codeBlocks(page, "text").flatMap(({ code }) => code.split("\n"));
  if (shown.length === 0) throw new Error("The page shows no output.");
  const lines = printed.split("\n");
  return shown.filter((line) => line !== "…" && !lines.some((other) => isAlike(line, other)));
}
