// North, handedness and scale from the linear part of a WCS (Calabretta and Greisen 2002, §6).
import type { FrameHeader } from "@fluxfloor/contracts";
import type { Cards } from "../fits/header.ts";

const DEGREES_IN: Record<string, number> = {
  deg: 1,
  arcmin: 1 / 60,
  arcsec: 1 / 3600,
  mas: 1 / 3.6e6,
  rad: 180 / Math.PI,
};
const AXES = [1, 2];

/** Also where a pipeline has written the number as text. */
export function numberIn(cards: Cards, key: string): number | undefined {
  const value = cards[key];
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

/** The change of each world axis with the column, then with the row. PC wins, as in Astropy. */
function linearPart(cards: Cards): number[][] {
  const matrix = (name: string, diagonal: number): number[][] | undefined =>
    AXES.some((i) => AXES.some((j) => `${name}${i}_${j}` in cards))
      ? AXES.map((i) =>
          AXES.map((j) => numberIn(cards, `${name}${i}_${j}`) ?? (i === j ? diagonal : 0)),
        )
      : undefined;
  const [pc, cd] = [matrix("PC", 1), matrix("CD", 0)];
  const steps = AXES.map((i) => numberIn(cards, `CDELT${i}`));
  if (pc) return pc.map((row, i) => row.map((value) => value * (steps[i] ?? 1)));
  if (cd) return cd;
  const [across = 0, up = 0] = steps;
  const turn = ((numberIn(cards, "CROTA2") ?? 0) * Math.PI) / 180;
  return [
    [across * Math.cos(turn), -up * Math.sin(turn)],
    [across * Math.sin(turn), up * Math.cos(turn)],
  ];
}

/** Nothing unless the first two axes are right ascension and declination, in either order. */
export function celestialWcs(
  cards: Cards,
): Pick<FrameHeader, "masPerPixel" | "northDeg" | "eastDeg" | "wcs"> {
  const axes = [/^RA(-|$)/i, /^DEC(-|$)/i].map((type) =>
    AXES.findIndex((i) => type.test(String(cards[`CTYPE${i}`]))),
  );
  if (axes.includes(-1)) return {};
  const linear = linearPart(cards);
  const units = axes.map(
    (axis) => DEGREES_IN[String(cards[`CUNIT${axis + 1}`]).toLowerCase()] ?? 1,
  );
  const degreesPerPixel = axes.map((axis, i) => linear[axis].map((value) => value * units[i]));
  const [[eastX, eastY], [northX, northY]] = degreesPerPixel;
  const area = eastX * northY - eastY * northX;
  // A degree to a pixel is the standard's default, which writers leave where they know no scale.
  if (area === 0 || Math.abs(area) > 0.5) return {};
  // North of the nearest square grid, so that a slight skew does not favour one axis.
  const sense = area < 0 ? 1 : -1;
  const northDeg = (Math.atan2(northY - sense * eastX, northX + sense * eastY) * 180) / Math.PI;
  const raDec = axes.flatMap((axis, i) => {
    const value = numberIn(cards, `CRVAL${axis + 1}`);
    return value === undefined ? [] : value * units[i];
  });
  const pixel = [2, 1].map((axis) => (numberIn(cards, `CRPIX${axis}`) ?? 0) - 1);
  return {
    masPerPixel: 3.6e6 * Math.sqrt(Math.abs(area)),
    northDeg,
    eastDeg: northDeg + 90 * sense,
    wcs: { pixel, raDec, degreesPerPixel },
  };
}
