import { FluxfloorError } from "@fluxfloor/contracts";

export interface ReadContext {
  /** Only for messages: the format is known from the bytes. */
  fileName: string;
  maxUnpackedBytes: number;
}

export const DEFAULT_CONTEXT: ReadContext = { fileName: "the file", maxUnpackedBytes: 2 ** 31 };

/** Counts bytes against the unpack limit, or throws. It is called before they are allocated. */
export type Reserve = (bytes: number, label: string) => void;

/** A file being read. Its nested layers (gzip, archive, array) share the one limit. */
export interface Source {
  fileName: string;
  reserve: Reserve;
  bytesLeft: () => number;
  pastLimit: (label: string) => FluxfloorError;
}

export function openSource({ fileName, maxUnpackedBytes }: ReadContext): Source {
  let left = maxUnpackedBytes;
  const pastLimit = (label: string): FluxfloorError =>
    new FluxfloorError(
      "limit-exceeded",
      `${label}: unpacks past the limit of ${maxUnpackedBytes} bytes. ` +
        "Save only the arrays that are needed, crop them, or raise the unpack limit.",
    );
  const reserve = (bytes: number, label: string): void => {
    if (bytes > left) throw pastLimit(label);
    left -= bytes;
  };
  return { fileName, reserve, pastLimit, bytesLeft: (): number => left };
}

/** A container with more parts than this is taken for corrupt before its list fills the memory. */
export const MOST_PARTS = 10_000;

export function damaged(label: string, fault: string): FluxfloorError {
  return new FluxfloorError(
    "damaged-file",
    `${label}: ${fault}. The file is truncated or corrupt: copy or save it again.`,
  );
}

export function unsupported(label: string, message: string): FluxfloorError {
  return new FluxfloorError("unsupported-format", `${label}: ${message}`);
}
