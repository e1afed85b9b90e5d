import { branchesOf, choicesOf, type Schema } from "./schema.ts";
import { isRecord } from "./values.ts";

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

/** 22,5 or 1,5e-8. */
const DECIMAL_COMMA = /^[-+−–]?\d+,\d+(e[-+−–]?\d+)?$/i;

interface ListRules {
  /** Words that stand for the whole list, such as "all". */
  words?: unknown[];
  /** A lone "3,5" can only be two items: the list takes whole numbers, or exactly two. */
  hasNoLoneDecimal?: boolean;
  /** Items may be names, which may hold spaces. */
  hasNames?: boolean;
}

/**
 * Items apart by spaces, commas or semicolons, where "5..9" is each whole number from 5 to 9. What may
 * be one number, as 22,5 or 1,000 may, stays whole, and the API refuses it with the cure.
 */
function list({ words = [], hasNoLoneDecimal, hasNames }: ListRules): Notation {
  return {
    parse(typed: string): unknown {
      const text = typed.trim().replace(/^\[(.*)\]$/, "$1");
      if (words.includes(text)) return text;
      const isNames = hasNames && /[a-df-z]/i.test(text);
      const runs = text.split(isNames ? /\s*[,;]\s*/ : /,?\s+,?|;|,$/).filter(Boolean);
      const isSure = hasNoLoneDecimal && runs.length === 1;
      // No number starts as 000 does.
      const items = runs.flatMap((run) =>
        DECIMAL_COMMA.test(run) && !isSure ? run : run.split(/,(?!0\d)/),
      );
      return runs.length > 0 ? items.filter(Boolean).flatMap(itemsOf) : undefined;
    },
    format: (value) => (Array.isArray(value) ? formatList(value) : format(value)),
  };
}

export const LIST = list({});

/** Lists apart by semicolons, as in "12, 30; 14, 31", or each in brackets. */
function lists(inner: Notation): Notation {
  return {
    parse(text: string): unknown {
      const items = text
        .replaceAll("[", "")
        .split(/;|\]\s*,?/)
        .map(inner.parse)
        .filter(Boolean);
      return items.length > 0 ? items : undefined;
    },
    format: (value) => (Array.isArray(value) ? value.map(inner.format).join("; ") : format(value)),
  };
}

/** For a value that no schema describes: a number, a word, or JSON. */
export const ANY: Notation = {
  parse(text: string): unknown {
    try {
      return JSON.parse(text);
    } catch {
      return NUMBER.parse(text);
    }
  },
  format,
};

/** "3, 5, 7", "2..15", "1 to 100 in 5 steps", or the inside of a list in JSON, such as "[2], [3, 4]". */
export const VALUES: Notation = {
  parse(text: string): unknown {
    const range = /^\s*(\S+) to (\S+) in (\d+)( even)? steps\s*$/.exec(text);
    if (range) {
      const [from, to, steps] = range.slice(1, 4).map(NUMBER.parse);
      return { from, to, steps, ...(range[4] ? { spacing: "linear" } : {}) };
    }
    if (!/[[{"]|\b(true|false)\b/.test(text)) return LIST.parse(text);
    // In brackets a name needs no quotes, as in "[inner ring], [outer ring]".
    const quoted = /["{]|\b(true|false)\b/.test(text)
      ? text
      : text.replace(/(?<=[[,] *)[a-z][^[\],]*/gi, (name) => `"${name.trim()}"`);
    const values = ANY.parse(`[${quoted}]`);
    return Array.isArray(values) ? values : text;
  },
  format(value: unknown): string {
    if (isRecord(value)) {
      const even = value.spacing === "linear" ? " even" : "";
      return `${value.from} to ${value.to} in ${value.steps}${even} steps`;
    }
    const isPlain = (item: unknown): boolean => /^[^\s;[{"]+$/.test(LIST.format([item]));
    if (!Array.isArray(value) || value.every(isPlain)) return LIST.format(value);
    return value.map((item) => JSON.stringify(item)).join(", ");
  },
};

/** The notation of a schema whose values fit on one line. */
export function notationOf(schema: Schema): Notation {
  const branches = branchesOf(schema);
  const { items, minItems, maxItems } = branches.find((branch) => branch.items) ?? {};
  if (items?.items) return lists(notationOf(items));
  const types = branchesOf(items ?? schema).map(({ type = "" }) => type);
  if (items) {
    const isPair = minItems === 2 && maxItems === 2;
    const hasNoLoneDecimal = isPair || !types.includes("number");
    return list({ words: choicesOf(schema), hasNoLoneDecimal, hasNames: types.includes("string") });
  }
  if (types.every((type) => type === "string")) return TEXT;
  return types.every((type) => /number|integer|string/.test(type)) ? NUMBER : ANY;
}
