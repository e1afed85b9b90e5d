import { allocateLike, mapParts, type NumericArray } from "../array/numeric-array.ts";
import { invalid } from "./contents.ts";

/** The radial order n of the mode that has `before` modes ahead of it, in either ordering. */
function radialOrder(before: number): number {
  return Math.floor((Math.sqrt(8 * before + 1) - 1) / 2);
}

/** The OSA/ANSI index (from 0) of a Noll index (from 1). Even Noll modes are cosines, m > 0. */
export function osaIndexOf(noll: number): number {
  const n = radialOrder(noll - 1);
  const place = noll - 1 - (n * (n + 1)) / 2;
  const azimuthal = place + ((place + n) % 2);
  const m = noll % 2 === 0 ? azimuthal : -azimuthal;
  return (n * (n + 2) + m) / 2;
}

export function osaToNoll(stack: NumericArray, fileName: string): NumericArray {
  const [modes, height, width] = stack.shape;
  const sources = Array.from({ length: modes }, (_, index) => osaIndexOf(index + 1));
  const gap = sources.findIndex((osa) => osa >= modes);
  if (gap >= 0) {
    const n = radialOrder(modes - 1);
    throw invalid(
      fileName,
      "sensitivity",
      `has ${modes} modes in OSA order, which leaves out Noll mode ${gap + 1}. Save whole radial ` +
        `orders from piston: ${(n * (n + 1)) / 2} or ${((n + 1) * (n + 2)) / 2} modes.`,
    );
  }
  const pixels = height * width;
  return mapParts(stack, stack.shape, (part) => {
    const sorted = allocateLike(part, part.length);
    for (const [index, osa] of sources.entries()) {
      sorted.set(part.subarray(osa * pixels, (osa + 1) * pixels), index * pixels);
    }
    return sorted;
  });
}
