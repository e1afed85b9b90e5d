// In the form, `vary` is a list of {path, values}: a path has dots, which a draft's keys cannot.
import type { FieldError } from "@fluxfloor/contracts";
import { type Draft, isRecord } from "../form/draft.ts";
import { LIST, type Notation, NUMBER } from "../form/notations.ts";

export function draftOf(study: Draft): Draft {
  const vary = Object.entries(isRecord(study.vary) ? study.vary : {});
  return { ...study, vary: vary.map(([path, values]) => ({ path, values })) };
}

function variedIn({ vary }: Draft): Draft[] {
  return Array.isArray(vary) ? vary : [];
}

export function requestOf(draft: Draft): Draft {
  const vary = variedIn(draft).map(({ path = "", values = [] }) => [path, values]);
  return { ...draft, vary: vary.length > 0 ? Object.fromEntries(vary) : undefined };
}

/** The API's error, at the form's own field. */
export function inDraft(draft: Draft, error: FieldError): FieldError {
  const isAbout = ({ path = "" }: Draft): boolean => `${error.path}.`.startsWith(`vary.${path}.`);
  const index = variedIn(draft).findIndex(isAbout);
  return index < 0 ? error : { ...error, path: `vary[${index}].values` };
}

/** "3, 5, 7", "2..15", "1 to 100 in 5 steps", or the inside of a list in JSON, such as "[2], [3, 4]". */
export const VALUES: Notation = {
  parse(text: string): unknown {
    const range = /^\s*(\S+) to (\S+) in (\d+)( even)? steps\s*$/.exec(text);
    if (range) {
      const [from, to, steps] = range.slice(1, 4).map(NUMBER.parse);
      return { from, to, steps, ...(range[4] ? { spacing: "linear" } : {}) };
    }
    if (!/[[{"]/.test(text)) return [LIST.parse(text) ?? []].flat();
    try {
      return JSON.parse(`[${text}]`);
    } catch {
      return text;
    }
  },
  format(value: unknown): string {
    if (isRecord(value)) {
      const even = value.spacing === "linear" ? " even" : "";
      return `${value.from} to ${value.to} in ${value.steps}${even} steps`;
    }
    const isPlain = (item: unknown): boolean => /^[^\s,[{"]+$/.test(LIST.format([item]));
    if (!Array.isArray(value) || value.every(isPlain)) return LIST.format(value);
    return value.map((item) => JSON.stringify(item)).join(", ");
  },
};
