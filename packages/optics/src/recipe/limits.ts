/** The largest recipe that is built. */
export const LIMITS = {
  beamPixels: 1024,
  gridPixels: 2048,
  /** The side of any image that is read from a file, but for an influence function. */
  imagePixels: 2048,
  influencePixels: 256,
  actuators: 128,
  detectorPixels: 512,
  /** Every mode to radial order 62. */
  modes: 2016,
  psfs: 4096,
  struts: 64,
  evaluations: 20_000,
  /** Of the sensitivities and the PSFs together. */
  mebibytes: 512,
} as const;
