import { roundUp, viewOf } from "../bytes.ts";
import { damaged } from "../source.ts";

/** A tagged data element of a level 5 MAT-file, the format of MATLAB's -v6 and -v7. */
export interface MatElement {
  type: number;
  body: Uint8Array;
  /** Where the next element starts, if this one is padded. */
  next: number;
}

export interface MatStream {
  bytes: Uint8Array;
  littleEndian: boolean;
  label: string;
}

export function readElement({ bytes, littleEndian, label }: MatStream, at: number): MatElement {
  if (at + 8 > bytes.length) throw damaged(label, "it ends where an element should start");
  const word = viewOf(bytes).getUint32(at, littleEndian);
  // Up to four bytes of data may share their tag, with the size in the upper half of the type.
  const isSmall = word > 0xffff;
  const size = isSmall ? word >>> 16 : viewOf(bytes).getUint32(at + 4, littleEndian);
  const start = at + (isSmall ? 4 : 8);
  const room = isSmall ? 4 : bytes.length - start;
  if (size > room) throw damaged(label, `an element claims ${size} bytes, but ${room} follow`);
  return {
    type: word & 0xffff,
    body: bytes.subarray(start, start + size),
    next: isSmall ? at + 8 : start + roundUp(size, 8),
  };
}
