/// <reference types="vite/client" />
import type { StudyInput } from "@fluxfloor/contracts";
import { parseDocument } from "@fluxfloor/formats/document";

const FILES = import.meta.glob<string>("../../../../examples/*.study.yaml", {
  query: "?raw",
  import: "default",
  eager: true,
});

const NAMES = [
  "wavefront-error",
  "exposure-time",
  "roman-proposal",
  "reference-share",
  "tolerances",
  "instruments",
];

/** The studies in examples/ that need no upload, by the names of their files. */
export const STUDY_PRESETS: Record<string, StudyInput> = Object.fromEntries(
  NAMES.map((name) => {
    const text = FILES[`../../../../examples/${name}.study.yaml`];
    return [name, parseDocument(new TextEncoder().encode(text), name) as StudyInput];
  }),
);
