/** Advice that suits a file or a command, and what to say on a page. */
const PHRASES: [RegExp, string][] = [
  [/starPeak \(--star-peak\), the/, "the"],
  [/ \(--[a-z-]+\)/g, ""],
  [/The body is empty\. Send the file.*/, "The file is empty."],
  [/To try each value, run a study:.*/, "To try several values, run a study."],
  [/\b(Add|add) telescope: [\w-]+/, "$1 a telescope"],
  [
    /The store holds no frames.*/,
    "A file is no longer on the server. Remove it, and choose it again.",
  ],
  [/ Put it in (brackets|quotes)\.|, without quotes| The fields here are .*/g, ""],
  [/^stands for (\S+)\. Remove one/, "cannot go with $1. Empty one"],
  [/^needs 0 < fpr < tpr < 1\./, "needs 0 < fpr < tpr < 1, as shares and not percentages."],
  [/above from, /, "above the first, "],
  [/^must be a list of values, or .*/, "needs values, such as 3, 5, 7."],
  [/^(is required): .*[{"].*/, "$1."],
  [/^must be an object whose kind is .*/, "is required. Choose one."],
];

export function plainWords(message: string): string {
  return PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), message);
}
