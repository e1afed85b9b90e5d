/** Characters kept before the first that differs. */
const LEAD = 30;

/** Two texts, each cut to about `longest` characters that show where they first differ. */
export function differingExcerpts(texts: [string, string], longest: number): string[] {
  const [a, b] = texts;
  if (Math.max(a.length, b.length) <= longest) return texts;
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  // Starting after a separator keeps numbers whole.
  const separators = [...a.slice(0, Math.max(0, same - LEAD)).matchAll(/[,;] ?/g)];
  const last = separators.at(-1);
  const start = Math.max(last ? last.index + last[0].length : 0, same - longest + LEAD);
  return texts.map(
    (text) =>
      `${start > 0 ? "…" : ""}${text.slice(start, start + longest)}${text.length > start + longest ? "…" : ""}`,
  );
}
