import type { Matrix } from "@fluxfloor/linalg";

/** A square image of finite values, and the numbers among its header's cards. */
export interface Image {
  pixels: Matrix;
  card(keyword: string): number | undefined;
}

/** Reads the file that the recipe's field `path` names. */
export type ReadImage = (file: string, path: string) => Image;

/** The reader for a recipe of plain geometry. */
export function noFiles(file: string): never {
  throw new Error(`${file} was asked of a recipe that names no files`);
}
