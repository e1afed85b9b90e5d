interface SearchTerms {
  /** Part of a text, in any case. */
  text: { contains: string; mode: "insensitive" };
  /** The ids that start so, if the search can be the start of one. */
  id?: { gte: string; lte: string };
}

export function searchTerms(search: string): SearchTerms {
  const digits = search.replaceAll("-", "");
  const isIdStart = /^[0-9a-f]{8,32}$/i.test(digits);
  return {
    text: { contains: search.replace(/[\\%_]/g, "\\$&"), mode: "insensitive" },
    id: isIdStart ? { gte: digits.padEnd(32, "0"), lte: digits.padEnd(32, "f") } : undefined,
  };
}
