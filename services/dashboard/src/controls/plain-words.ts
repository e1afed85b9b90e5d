/** Advice that suits a file or a command, and what to say on a page. */
const PHRASES: [RegExp, string][] = [
  // The command line and REST
  [/starPeak \(--star-peak\), the/, "the"],
  [/ \(--[a-z-]+( \w+)?\)/g, ""],
  [/The body is empty\. Send the file.*/, "The file is empty."],
  [
    /The store holds no frames.*/,
    "A file is no longer on the server. Remove it, and choose it again.",
  ],
  [/, or list those that exist with .*/, ", under Instruments."],
  // YAML to write
  [/To try each value, run a study:.*/, "To try several values, run a study."],
  [/Add telescope: .*/, "Choose a telescope."],
  [/Add visit: ([\w-]+)/, "Choose a visit such as $1"],
  [/per: star and per: roll/, "and a draw for each star or roll"],
  [/\{star: reference[^}]*\}/, "on the reference star"],
  [/without star: reference/, "on the target"],
  [/\{preset: ([\w-]+)\}/, "$1"],
  [/\{kind: sum, [^}]*\}/, "a sum"],
  [
    /Write visit: \{referenceMagnitude: (.*)\}/,
    "Choose a visit of your own, with only a referenceMagnitude such as $1",
  ],
  [/\{starMagnitude, hours\}/, "the star's magnitude and the hours"],
  [/same field as targets\S+\./, "same field as a column of the targets."],
  [/same field as vary\S+\./, "same field as a row under Vary."],
  [/telemetry: true/, "telemetry switched on"],
  [/ Put it in quotes\.|, without quotes| The fields here are .*/g, ""],
  // A schema's terms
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
