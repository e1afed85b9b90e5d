// The binary table that holds a compressed image: a row for each tile (FITS standard 4.0, §7.3).
import { ELEMENT_TYPES } from "../array/elements.ts";
import { viewOf } from "../bytes.ts";
import { damaged } from "../source.ts";
import type { StoredHdu } from "./hdus.ts";
import { countCard, numberCard } from "./header.ts";

const { u1, i2, i4, i8, f4, f8 } = ELEMENT_TYPES;
const TYPES = new Map(Object.entries({ B: u1, I: i2, J: i4, K: i8, E: f4, D: f8 }));
/** A cell of these kinds holds an array's length, and its offset in the heap. */
const DESCRIPTORS = new Map(Object.entries({ P: i4, Q: i8 }));

export interface TileTable {
  rows: number;
  /** A column's value, else the card of that name. */
  number(name: string, row: number): number | undefined;
  /** Empty where there is no such column. */
  bytes(name: string, row: number): Uint8Array;
}

export function openTileTable({ cards, data, label }: StoredHdu): TileTable {
  const [rowBytes, rows] = ["NAXIS1", "NAXIS2"].map((key) => countCard(cards, key, label));
  const heap = data.subarray(countCard(cards, "THEAP", label, rowBytes * rows));
  const columns = new Map<string, { offset: number; form: RegExpExecArray }>();
  let offset = 0;
  for (let n = 1; n <= countCard(cards, "TFIELDS", label); n++) {
    const form = /^1?([PQ]?)([BIJKED])/.exec(String(cards[`TFORM${n}`]).trim());
    if (!form) throw damaged(label, `column ${n} of its table of tiles is unreadable`);
    columns.set(String(cards[`TTYPE${n}`]).toUpperCase(), { offset, form });
    offset += 2 * (DESCRIPTORS.get(form[1])?.bytes ?? 0) || (TYPES.get(form[2])?.bytes ?? 0);
  }
  if (offset !== rowBytes || rows * rowBytes > data.length) {
    throw damaged(label, "its table of tiles does not fill its rows");
  }
  const view = viewOf(data);
  return {
    rows,
    number(name, row) {
      const column = columns.get(name);
      if (!column) return name in cards ? numberCard(cards, name, label) : undefined;
      return TYPES.get(column.form[2])?.read(view, row * rowBytes + column.offset, false);
    },
    bytes(name, row) {
      const column = columns.get(name);
      const descriptor = column && DESCRIPTORS.get(column.form[1]);
      if (!descriptor) return new Uint8Array(0);
      const at = row * rowBytes + column.offset;
      const size = descriptor.read(view, at, false) * (TYPES.get(column.form[2])?.bytes ?? 0);
      const start = descriptor.read(view, at + descriptor.bytes, false);
      if (size === 0 || (size > 0 && start >= 0 && start + size <= heap.length)) {
        return heap.subarray(start, start + size);
      }
      throw damaged(label, `tile ${row + 1} lies outside its table`);
    },
  };
}
