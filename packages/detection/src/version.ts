/**
 * Raise this with any change that alters an artifact or a dataset's terms, by as much as a digit.
 * It is part of every artifact's key, and workers only serve sweeps of their own version.
 */
export const NUMERICAL_VERSION = 1;
