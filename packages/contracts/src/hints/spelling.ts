/** `frames_per_dataset` and `framesPerDataset` are one word. */
export function folded(word: string): string {
  return word
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, "");
}

/** Whether one wrong, missing, extra or swapped letter at a time, `slips` times, makes a into b. */
function isWithin(slips: number, a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > slips) return false;
  if (a === b) return true;
  if (a[0] === b[0]) return isWithin(slips, a.slice(1), b.slice(1));
  if (slips === 0) return false;
  const skip = (i: number, j: number): boolean => isWithin(slips - 1, a.slice(i), b.slice(j));
  return skip(1, 1) || skip(1, 0) || skip(0, 1) || (a[0] === b[1] && a[1] === b[0] && skip(2, 2));
}

/** The known word that was most likely meant. */
export function nearestWord(word: string, known: string[]): string | undefined {
  const typed = folded(word);
  const likenesses: ((other: string) => boolean)[] = [
    (other) => other === typed,
    (other) => typed.length > 2 && isWithin(1, typed, other),
    (other) => typed.length > 2 && other.startsWith(typed),
    (other) => typed.length > 6 && isWithin(2, typed, other),
    (other) => typed.length > 2 && other.includes(typed),
    (other) => other.length > 3 && typed.endsWith(other),
  ];
  for (const isLike of likenesses) {
    const found = known.find((each) => isLike(folded(each)));
    if (found) return found;
  }
  return undefined;
}
