import koffi from "koffi";

const HUGE_PAGE = 2 ** 21;
const MADV_HUGEPAGE = 14;

let madvise: ((start: bigint, bytes: number, advice: number) => number) | null | undefined;

function findMadvise(): typeof madvise {
  if (process.platform !== "linux") return null;
  try {
    return koffi.load("libc.so.6").func("int madvise(uintptr_t, size_t, int)");
  } catch {
    return null;
  }
}

/**
 * Asks Linux to back a new, large array with huge pages, as NumPy does. Filling it then takes a
 * 512th of the page faults, and BLAS misses fewer addresses. It is advice: no value depends on it.
 */
export function inHugePages<T extends ArrayBufferView>(array: T): T {
  if (array.byteLength < 2 * HUGE_PAGE) return array;
  if (madvise === undefined) madvise = findMadvise();
  if (!madvise) return array;
  const address = koffi.address(array);
  const skipped = Number(BigInt.asUintN(21, -address));
  const bytes = Math.floor((array.byteLength - skipped) / HUGE_PAGE) * HUGE_PAGE;
  madvise(address + BigInt(skipped), bytes, MADV_HUGEPAGE);
  return array;
}
