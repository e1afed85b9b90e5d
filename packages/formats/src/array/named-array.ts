import type { NumericArray } from "./numeric-array.ts";

/** An entry of a container, decoded only if it is wanted: the rest may be of any kind. */
export interface NamedArray {
  name: string;
  read: () => NumericArray;
  /** Where the entry is text, which `read` refuses: its character codes, a row for each text. */
  readCharacters?: () => NumericArray;
}
