/** How a field's text and its value in the request turn into each other. */
export interface Notation {
  /** Text that is not understood goes as it is, for the API to refuse at its field. */
  parse(text: string): unknown;
  format(value: unknown): string;
}

function format(value: unknown): string {
  if (value === undefined) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}

function numberOrText(typed: string): unknown {
  const text = typed.replace(/[−–]/g, "-");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : typed;
}

export const TEXT: Notation = { parse: (text) => text || undefined, format };

export const NUMBER: Notation = {
  parse: (text) => (text.trim() ? numberOrText(text.trim()) : undefined),
  format,
};

const LONGEST_RANGE = 100_000;

function itemsOf(word: string): unknown[] {
  const [from, to] = /^(\d+)\.\.(\d+)$/.exec(word)?.slice(1).map(Number) ?? [];
  if (!(from <= to && to - from < LONGEST_RANGE)) return [numberOrText(word)];
  return Array.from({ length: to - from + 1 }, (_, step) => from + step);
}

function formatList(values: unknown[]): string {
  const words: string[] = [];
  for (let start = 0, end = 1; start < values.length; start = end++) {
    while (Number.isInteger(values[start]) && values[end] === Number(values[end - 1]) + 1) end++;
    const run = values.slice(start, end).map(format);
    words.push(run.length > 6 ? `${run[0]}..${run[run.length - 1]}` : run.join(", "));
  }
  return words.join(", ");
}

/** "all", or numbers apart by commas or spaces, where "5..9" is each whole number from 5 to 9. */
export const LIST: Notation = {
  parse(text: string): unknown {
    // No number starts as 000 does, so 1,000 stays whole and is refused.
    const words = text.split(/\s|,(?!0\d)/).filter(Boolean);
    if (words.length === 0) return undefined;
    return text.trim() === "all" ? "all" : words.flatMap(itemsOf);
  },
  format: (value) => (Array.isArray(value) ? formatList(value) : format(value)),
};

/** Lists apart by semicolons, as in "12, 30; 14, 31". */
export const PAIRS: Notation = {
  parse(text: string): unknown {
    const pairs = text.split(";").map(LIST.parse).filter(Boolean);
    return pairs.length > 0 ? pairs : undefined;
  },
  format: (value) => (Array.isArray(value) ? value.map(LIST.format).join("; ") : format(value)),
};
