import koffi from "koffi";
import type { Floats } from "./matrix.ts";
import { THREAD_SETTERS } from "./threads.ts";

// Calls run on a stack of koffi's own. This makes it as large as the one that native programs get.
// koffi refuses the setting if another module has loaded a library already; its default then holds.
try {
  koffi.config({ ...koffi.config(), sync_stack_size: 8 * 2 ** 20 });
} catch {}

/** A character, an integer passed by reference, or an array. */
type FortranArgument = string | number | Floats | Int32Array;
type NativeFunction = (...args: unknown[]) => unknown;

export interface Bindings {
  sgemm: NativeFunction;
  dgemm: NativeFunction;
  saxpy: NativeFunction;
  daxpy: NativeFunction;
  dtrsm: NativeFunction;
  /** Calls a LAPACK routine, adding its last argument, `info`, and returns that. */
  lapack(name: Routine, ...args: FortranArgument[]): number;
  setThreads(count: number): void;
  config: string | undefined;
}

/** Each routine's arguments, `info` included, and how many of them are characters. */
const ROUTINES = {
  dsyevd: [11, 2],
  dgesdd: [14, 1],
  dgeqrf: [8, 0],
  dorgqr: [9, 0],
  dposv: [8, 1],
  dpotrf: [5, 1],
  dpstrf: [9, 1],
  dtrtri: [6, 2],
} as const;
export type Routine = keyof typeof ROUTINES;

function byReference(argument: FortranArgument): ArrayBufferView {
  if (typeof argument === "string") return Uint8Array.of(argument.charCodeAt(0));
  return typeof argument === "number" ? Int32Array.of(argument) : argument;
}

type Lookup = (signature: string) => NativeFunction | undefined;

/**
 * Solves 1·x = 1 with integers that read alike at either width, on a little-endian machine. Only a
 * library of 64-bit integers clears all of `info`.
 */
function hasWideIntegers(dposv: NativeFunction): boolean {
  const [one, info] = [BigInt64Array.of(1n), BigInt64Array.of(-1n)];
  dposv(byReference("U"), one, one, Float64Array.of(1), one, Float64Array.of(1), one, info, 1);
  return info[0] === 0n;
}

/** Before MKL's first call. In other libraries it finds nothing to call. */
function configureMkl(optional: Lookup): void {
  const [lp64, auto] = [0, 2];
  optional("int MKL_Set_Interface_Layer(int)")?.(lp64);
  // Without this, its rounding depends on where an array lies in memory.
  if (!process.env.MKL_CBWR) optional("int MKL_CBWR_Set(int)")?.(auto);
}

function describe(optional: Lookup): string | undefined {
  const mklVersion = optional("void MKL_Get_Version_String(void*, int)");
  if (!mklVersion) return optional("const char* openblas_get_config()")?.() as string | undefined;
  const text = Buffer.alloc(200);
  mklVersion(text, text.length);
  return text.toString("latin1").split("\0")[0].trim();
}

/** Loads a library that has CBLAS and Fortran LAPACK with 32-bit integers. Throws if it has not. */
export function bind(file: string): Bindings {
  const library = koffi.load(file);
  const optional: Lookup = (signature) => {
    try {
      return library.func(signature);
    } catch {
      return undefined;
    }
  };
  const gemm = (name: string, real: string): NativeFunction =>
    library.func(
      `void ${name}(int, int, int, int, int, int, ${real}, void*, int, void*, int, ${real}, void*, int)`,
    );
  // gfortran takes the length of each character argument after all the others.
  const routines = Object.fromEntries(
    Object.entries(ROUTINES).map(([name, [count, characters]]) => [
      name,
      library.func(`${name}_`, "void", [
        ...Array(count).fill("void*"),
        ...Array(characters).fill("size_t"),
      ]),
    ]),
  );
  configureMkl(optional);
  if (hasWideIntegers(routines.dposv)) {
    throw new Error("it has 64-bit integers. Use a build with 32-bit ones, such as libopenblas0");
  }
  return {
    sgemm: gemm("cblas_sgemm", "float"),
    dgemm: gemm("cblas_dgemm", "double"),
    saxpy: library.func("void cblas_saxpy(int, float, void*, int, void*, int)"),
    daxpy: library.func("void cblas_daxpy(int, double, void*, int, void*, int)"),
    dtrsm: library.func(
      "void cblas_dtrsm(int, int, int, int, int, int, int, double, void*, int, void*, int)",
    ),
    lapack(name: Routine, ...args: FortranArgument[]): number {
      const info = new Int32Array(1);
      routines[name](...args.map(byReference), info, ...Array(ROUTINES[name][1]).fill(1));
      if (info[0] < 0) throw new Error(`LAPACK's ${name} refused its argument ${-info[0]}`);
      return info[0];
    },
    setThreads(count: number): void {
      for (const [name, argumentFor] of Object.entries(THREAD_SETTERS)) {
        optional(`void ${name}(int)`)?.(argumentFor(count));
      }
    },
    config: describe(optional),
  };
}
