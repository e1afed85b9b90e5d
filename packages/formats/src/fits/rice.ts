import { damaged } from "../source.ts";

/** By the bytes of a pixel: the bits of a block's code, and the split that marks a raw block. */
const CODES: Record<number, { codeBits: number; rawSplit: number }> = {
  1: { codeBits: 3, rawSplit: 6 },
  2: { codeBits: 4, rawSplit: 14 },
  4: { codeBits: 5, rawSplit: 25 },
};

export interface RiceOptions {
  count: number;
  pixelBytes: number;
  blockSize: number;
}

/** One tile of RICE_1 (FITS standard 4.0, §10.4.1): differences of neighbours, in blocks. */
export function decodeRice(bytes: Uint8Array, options: RiceOptions, label: string): Int32Array {
  const { count, pixelBytes, blockSize } = options;
  if (!CODES[pixelBytes] || blockSize < 1) {
    throw damaged(label, `its Rice code has ${pixelBytes}-byte pixels in blocks of ${blockSize}`);
  }
  const { codeBits, rawSplit } = CODES[pixelBytes];
  const pixelBits = 8 * pixelBytes;
  let at = 0;
  const bit = (): number => {
    if (at >= 8 * bytes.length) throw damaged(label, "a compressed tile ends early");
    return (bytes[at >>> 3] >> (7 - (at++ & 7))) & 1;
  };
  const take = (bits: number): number => {
    let value = 0;
    for (let i = 0; i < bits; i++) value = (value << 1) | bit();
    return value;
  };
  const folded = (split: number): number => {
    if (split < 0) return 0;
    if (split === rawSplit) return take(pixelBits);
    let high = 0;
    while (bit() === 0) high++;
    return (high << split) | take(split);
  };
  const values = new Int32Array(count);
  let last = take(pixelBits);
  for (let start = 0; start < count; start += blockSize) {
    const split = take(codeBits) - 1;
    for (let i = start; i < Math.min(count, start + blockSize); i++) {
      const code = folded(split);
      last = (last + (code & 1 ? ~(code >>> 1) : code >>> 1)) | 0;
      // Differences wrap round at the pixel's width, and only bytes are unsigned.
      values[i] = pixelBytes === 1 ? last & 0xff : (last << (32 - pixelBits)) >> (32 - pixelBits);
    }
  }
  return values;
}
