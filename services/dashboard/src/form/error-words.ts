import type { FieldError, Problem } from "@fluxfloor/contracts";

/** The API counts a list's items from 0, and the form's cards from 1. */
export function countFromOne(text: string): string {
  return text.replace(
    /\b(detector|companion)s\[(\d+)\](?!\.\w)/g,
    (_, noun, index) => `${noun} ${Number(index) + 1}`,
  );
}

/** `detectors[0].cutoffs[2]` as "Detector 1, cutoffs, item 3". */
function placeOf(path: string): string {
  return path
    .split(".")
    .map(countFromOne)
    .join(", ")
    .replace(/\[(\d+)\]/g, (_, index) => `, item ${Number(index) + 1}`)
    .replace(/^(detector|companion) /, (noun) => noun[0].toUpperCase() + noun.slice(1));
}

function lineOf({ path, message }: FieldError): string {
  return (path && `${placeOf(path)}: `) + countFromOne(message);
}

/** A refusal, with each field named as the form shows it. */
export function summaryOf({ errors, detail }: Pick<Problem, "errors" | "detail">): string {
  return errors.length > 0 ? errors.map(lineOf).join("\n") : detail;
}
