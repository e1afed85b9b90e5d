export interface Progress {
  /** "dig", "sensitivities" or "psfs". In a band the last two say which channel, as in "psfs 2/3". */
  stage: string;
  done: number;
  /** For a dig, the most evaluations that it may take. */
  total: number;
  /** In a dig, the best so far. */
  contrast?: number;
}

export type OnProgress = (progress: Progress) => void;
