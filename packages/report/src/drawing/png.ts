import { gzipSync, strFromU8, strToU8, zlibSync } from "fflate";

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
const INDEXED_COLOUR = 3;

function bigEndian(value: number): number[] {
  return [value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255];
}

function chunk(type: string, data: Iterable<number>): Uint8Array {
  const body = Uint8Array.from([...strToU8(type), ...data]);
  // fflate exports no CRC-32, but a gzip stream ends in that of its content, low byte first.
  const checksum = gzipSync(body, { level: 0 }).slice(-8, -4).reverse();
  return Uint8Array.from([...bigEndian(body.length - 4), ...body, ...checksum]);
}

/**
 * A PNG as a data URL, made without a canvas. `indices` point into `palette`, of red, green and
 * blue bytes, row by row from the top. Index 0 is transparent.
 */
export function pngUrl(indices: Uint8Array, width: number, palette: number[]): string {
  const height = indices.length / width;
  const lines = new Uint8Array(height * (width + 1));
  for (let row = 0; row < height; row++) {
    lines.set(indices.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
  }
  const parts = [
    SIGNATURE,
    chunk("IHDR", [...bigEndian(width), ...bigEndian(height), 8, INDEXED_COLOUR, 0, 0, 0]),
    chunk("PLTE", palette),
    chunk("tRNS", [0]),
    chunk("IDAT", zlibSync(lines)),
    chunk("IEND", []),
  ];
  return `data:image/png;base64,${btoa(parts.map((part) => strFromU8(part, true)).join(""))}`;
}
