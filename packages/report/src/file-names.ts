import type { Place } from "./numbers.ts";

/** Words joined into a name that is safe in any file system, archive or header. */
export function fileStem(...words: (string | number)[]): string {
  const plain = (word: string | number): string =>
    String(word)
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}/gu, "")
      .replace(typeof word === "number" ? /[^0-9.e-]/g : /[^a-z0-9]+/g, "-")
      .slice(0, 40);
  return words
    .map(plain)
    .map((word, index) => (typeof words[index] === "number" ? word : word.replace(/^-|-$/g, "")))
    .filter((word) => word !== "")
    .join("-");
}

/** Numbers each stem that has come before, as two detectors' names can reduce to the same one. */
export function distinctStems(stems: string[]): string[] {
  const taken = new Set<string>();
  return stems.map((stem) => {
    let candidate = stem;
    for (let copy = 2; taken.has(candidate); copy++) candidate = `${stem}-${copy}`;
    taken.add(candidate);
    return candidate;
  });
}

/** A position's words in a file name. */
export function placeStem({ separation, separationMas, angleDeg }: Place): (string | number)[] {
  if (separationMas === undefined) return [separation, angleDeg];
  return [Number(separationMas.toPrecision(4)), "mas", angleDeg];
}
