import { blasSearch } from "./find-backend.ts";

export interface SlowPath {
  /** About how many times longer a sweep takes than on BLAS. */
  slowdown: number;
  /** The one command that mends it. */
  command: string;
  notice: string;
}

/** Conda needs no root, so it comes first where it is in use. */
export function commandForBlas(env: NodeJS.ProcessEnv): string {
  if (env.FLUXFLOOR_BLAS === "portable") return "unset FLUXFLOOR_BLAS";
  if (env.CONDA_PREFIX) return "conda install --channel conda-forge libopenblas";
  return `${process.getuid?.() === 0 ? "" : "sudo "}apt-get install libopenblas0`;
}

/** Undefined where this process has a BLAS. */
export function slowPath(): SlowPath | undefined {
  if (blasSearch().backend.info.library !== "portable") return undefined;
  const command = commandForBlas(process.env);
  const notice =
    "No BLAS is in use, so products run in JavaScript, about a hundred times slower. " +
    `Run \`${command}\`, and start fluxfloor again.`;
  return { slowdown: 100, command, notice };
}
