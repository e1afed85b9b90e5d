import type { NamedArray } from "../array/named-array.ts";
import type { NumericArray } from "../array/numeric-array.ts";
import { listHdus, type StoredHdu } from "../fits/hdus.ts";
import { countCard } from "../fits/header.ts";
import { readImage } from "../fits/read-image.ts";
import type { Source } from "../source.ts";
import { invalid } from "./contents.ts";

/** The cards that stand for each small array, and the number that they count from. */
const CARD_ARRAYS = [
  { name: "wavelength_nm", keys: ["WAVELEN"], origin: 0 },
  { name: "pixels_per_lambda_d", keys: ["PIXPERLD"], origin: 0 },
  { name: "center", keys: ["CRPIX2", "CRPIX1"], origin: 1 },
];

/** The primary header's card, or else the one that the instrument's own images agree on. */
function findCard(hdus: StoredHdu[], key: string, fileName: string): number | undefined {
  const own = hdus.filter(({ name }) =>
    /^(dark_hole|psfs|intensity|(field|sensitivity)_(re|im))$/i.test(name),
  );
  const holders = key in hdus[0].cards ? [hdus[0]] : own.filter(({ cards }) => key in cards);
  const values = [...new Set(holders.map(({ cards }) => cards[key]))];
  if (values.length === 0) return undefined;
  if (values.length === 1 && typeof values[0] === "number") return values[0];
  const found = values.map((value) => JSON.stringify(value)).join(" and ");
  throw invalid(fileName, key, `is ${found}. Give it as one number, in the primary header.`);
}

/** A table of one column of text, as Astropy saves a list of names. */
function listTextTable({ name, label, cards, data }: StoredHdu): NamedArray[] {
  if (cards.TFIELDS !== 1 || !/A/.test(String(cards.TFORM1))) return [];
  const read = (): NumericArray => {
    const shape = ["NAXIS2", "NAXIS1"].map((key) => countCard(cards, key, label));
    return { shape, data: Float32Array.from(data.subarray(0, shape[0] * shape[1])) };
  };
  return [{ name: name || String(cards.TTYPE1), read }];
}

/** The images of a FITS file, and its cards under the names of the arrays that they stand for. */
export function listFitsContents(bytes: Uint8Array, source: Source): NamedArray[] {
  const { fileName, reserve } = source;
  const hdus = listHdus(bytes, fileName);
  const images = hdus.filter(({ kind }) => kind !== "other");
  const findImage = (wanted: string): StoredHdu | undefined =>
    images.find(({ name }) => name.toLowerCase() === wanted);
  const arrays: NamedArray[] = images.map((hdu) => ({
    name: hdu.name,
    read: (): NumericArray => readImage(hdu, reserve),
  }));
  arrays.push(...hdus.filter(({ kind }) => kind === "other").flatMap(listTextTable));
  for (const { name, keys, origin } of CARD_ARRAYS) {
    const values = keys.flatMap((key) => findCard(hdus, key, fileName) ?? []);
    if (values.length < keys.length) continue;
    const data = Float64Array.from(values, (value) => value - origin);
    const image = findImage(name);
    if (!image) {
      arrays.push({ name, read: (): NumericArray => ({ shape: [data.length], data }) });
      continue;
    }
    // An extension is exact, and may hold a value for each wavelength, so it wins where it agrees.
    const held = readImage(image, reserve).data;
    const agrees = (value: number, i: number): boolean =>
      Math.abs(value - held[i]) <= 1e-6 * (1 + Math.abs(value));
    if (held.length === data.length && !data.every(agrees)) {
      const cards = keys.map((key, i) => `${key} = ${values[i]}`).join(", ");
      throw invalid(fileName, name, `is ${held.join(", ")}, against the cards ${cards}. Keep one.`);
    }
  }
  return arrays;
}
