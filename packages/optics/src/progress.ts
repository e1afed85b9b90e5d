export interface Progress {
  /** "dig", "sensitivities" or "psfs". */
  stage: string;
  done: number;
  /** For a dig, the most evaluations that it may take. */
  total: number;
  /** In a dig, the best so far. */
  contrast?: number;
}

export type OnProgress = (progress: Progress) => void;
