// Real frames of AU Mic and β Pic, searched as they are and with planets injected.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Candidate, Findings, PsfInstrument } from "@fluxfloor/contracts";
import {
  observeFiles,
  type ToyObservation,
  withPlanets,
} from "@fluxfloor/detection/toy-observation";
import { parseDocument, readFits, readUpload } from "@fluxfloor/formats";
import { setBlasThreads } from "@fluxfloor/linalg";
import { findInReference } from "../instrument.ts";
import type { Experiment } from "./experiment.ts";

interface Planet {
  separationMas: number;
  positionAngleDeg: number;
  fluxRatio: number;
}

/** The rows and columns from the star to a planet, in one frame of a file. */
type Placing = (east: number, north: number, frame: number) => number[];

interface RealFrames extends ToyObservation {
  /** Of each file of the target: the star's row and column, and how the sky lies. */
  targets: Record<string, { center: number[]; place: Placing }>;
}

const RADIANS = Math.PI / 180;
const CONTEXT = { fileName: "", maxUnpackedBytes: 2 ** 30 };
/** The position angle of AU Mic's disk, and how far from its plane planets are put, in λ/D. */
const [DISK_DEG, OFF_DISK] = [128.7, 2];

function readFolder(folder: string, observation: string): ToyObservation {
  setBlasThreads(1);
  const names = readdirSync(folder).filter((name) => name.endsWith(".fits"));
  const files = names.map((name) => {
    const as = name === "angles.fits" ? "angles" : "frames";
    const { cube, summary } = readUpload(readFileSync(join(folder, name)), CONTEXT, { name, as });
    return [name, { ...summary, ...cube }];
  });
  const input = parseDocument(readFileSync(join(folder, observation)), observation);
  return { input: input as ToyObservation["input"], files: Object.fromEntries(files) };
}

/** Planets are placed by each file's CD matrix as it stands, and not by what fluxfloor makes of it. */
function auMicFrames(folder: string): RealFrames {
  const { input, files } = readFolder(folder, "au-mic.observation.yaml");
  const frames = Object.keys(files).filter((name) => name.startsWith("jw"));
  const targets = frames.flatMap((name) => {
    const hdus = readFits(readFileSync(join(folder, name)));
    const cards = Object.assign({}, ...hdus.slice(0, 2).map((hdu) => hdu.cards));
    const [a, b, c, d] = ["CD1_1", "CD1_2", "CD2_1", "CD2_2"].map((key) => 3.6e6 * cards[key]);
    const place: Placing = (east, north) =>
      [a * north - c * east, d * east - b * north].map((step) => step / (a * d - b * c));
    return cards.IS_PSF ? [] : [[name, { center: [cards.CRPIX2 - 1, cards.CRPIX1 - 1], place }]];
  });
  return { input: { ...input, frames }, files, targets: Object.fromEntries(targets) };
}

function betaPicFrames(folder: string): RealFrames {
  const { input, files } = readFolder(folder, "beta-pic.observation.yaml");
  const { center = [], masPerPixel = 1 } = input.instrument as PsfInstrument;
  const angles = readFits(readFileSync(join(folder, "angles.fits")))[0].array?.data ?? [];
  const place: Placing = (east, north, frame) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => part(angles[frame] * RADIANS));
    return [north * cos + east * sin, north * sin - east * cos].map((step) => step / masPerPixel);
  };
  return { input, files, targets: { "cube.fits": { center, place } } };
}

function offsetOf({ separationMas, positionAngleDeg }: Planet | Candidate): number[] {
  return [Math.sin, Math.cos].map(
    (part) => Number(separationMas) * part(Number(positionAngleDeg) * RADIANS),
  );
}

function distanceMas(a: Planet | Candidate, b: Planet | Candidate): number {
  const [east, north] = offsetOf(b);
  return Math.hypot(offsetOf(a)[0] - east, offsetOf(a)[1] - north);
}

/** Each planet, with the nearest candidate within 1 λ/D of it. */
function recover(real: RealFrames, planets: Planet[]): { planet: Planet; found?: Candidate }[] {
  let observation: ToyObservation = real;
  for (const [name, { center, place }] of Object.entries(real.targets)) {
    observation = withPlanets(observation, name, (frame) =>
      planets.map((planet) => {
        const [east, north] = offsetOf(planet);
        return { center, offset: place(east, north, frame), fluxRatio: planet.fluxRatio };
      }),
    );
  }
  const { candidates, masPerLambdaD } = observeFiles(observation).findings;
  return planets.map((planet) => ({
    planet,
    found: candidates
      .filter((each) => distanceMas(each, planet) < Number(masPerLambdaD))
      .sort((a, b) => distanceMas(a, planet) - distanceMas(b, planet))[0],
  }));
}

/** One planet on each ring, at a multiple of its limit, so that none is in another's noise. */
function trials(
  real: RealFrames,
  { limits, masPerLambdaD }: Findings,
  { rings, runs, timesLimit }: { rings: number[]; runs: number; timesLimit: number },
  isClear: (planet: Planet) => boolean,
): ReturnType<typeof recover> {
  let step = 0;
  const planetAt = (separation: number): Planet => {
    const limit = Number(limits.find((each) => each.separation === separation)?.fluxRatio);
    const planet = {
      separationMas: separation * Number(masPerLambdaD),
      positionAngleDeg: (137.508 * step++) % 360,
      fluxRatio: timesLimit * limit,
    };
    return isClear(planet) ? planet : planetAt(separation);
  };
  return Array.from({ length: runs }, () => recover(real, rings.map(planetAt))).flat();
}

function foundRow(title: string, results: ReturnType<typeof recover>): string[] {
  const { length } = results.filter(({ found }) => found && found.pValue < 0.01);
  return [
    title,
    `${length} of ${results.length}, or ${Math.round((100 * length) / results.length)}%`,
  ];
}

function describe({
  separationMas,
  separationMasError,
  angleDeg,
  fluxRatio,
  fluxRatioError,
}: Candidate): string {
  return `${separationMas?.toFixed(0)} ± ${separationMasError?.toFixed(0)} mas, at ${angleDeg.toFixed(1)}° in the first frame, (${(1e4 * fluxRatio).toFixed(2)} ± ${(1e4 * fluxRatioError).toFixed(2)})e-4`;
}

export const auMic: Experiment = async (laboratory) => {
  const folder = findInReference(laboratory, "data/jwst-au-mic");
  if (!folder) return "It needs --reference, with the frames in data/jwst-au-mic.";
  const real = auMicFrames(folder);
  const { findings } = observeFiles(real);
  const offDisk = ({ separationMas, positionAngleDeg }: Planet | Candidate): number =>
    Math.abs(Number(separationMas) * Math.sin((Number(positionAngleDeg) - DISK_DEG) * RADIANS)) /
    Number(findings.masPerLambdaD);
  const isClear = (planet: Planet): boolean => offDisk(planet) > OFF_DISK;
  const sources = findings.candidates.filter(({ searchPValue }) => searchPValue < 0.05);
  const rings = [3, 4.5, 6, 7.5, 9];
  const bright = trials(real, findings, { rings, runs: 6, timesLimit: 5 }, isClear);
  const errors = bright.map(({ planet, found }) => (found ? distanceMas(planet, found) : Infinity));
  const ratios = bright.map(({ planet, found }) => (found?.fluxRatio ?? 0) / planet.fluxRatio);
  const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;
  return [
    ["AU Mic", "Measured"],
    [
      "Candidates with a search p-value below 0.05",
      `${sources.length}, of which ${sources.filter((each) => offDisk(each) < 1).length} lie on the disk and ${sources.filter(({ extended }) => extended).length} are extended`,
    ],
    [
      `Position error of ${bright.length} planets at 5 times the limit`,
      `${mean(errors).toFixed(0)} mas on average, and ${Math.max(...errors).toFixed(0)} at most`,
    ],
    ["Their flux ratio ÷ the truth", mean(ratios).toFixed(2)],
    foundRow(
      "Found at the 90% limit",
      trials(real, findings, { rings, runs: 24, timesLimit: 1 }, isClear),
    ),
  ];
};

export const betaPic: Experiment = async (laboratory) => {
  const folder = findInReference(laboratory, "data/naco-beta-pic");
  if (!folder) return "It needs --reference, with the frames in data/naco-beta-pic.";
  const real = betaPicFrames(folder);
  const { findings } = observeFiles(real);
  const sources = findings.candidates.filter(({ searchPValue }) => searchPValue < 0.05);
  const limits = findings.limits.filter(({ detector }) => detector === "klip");
  const klip = { ...real, input: { ...real.input, detectors: real.input.detectors?.slice(1) } };
  const isClear = (planet: Planet): boolean =>
    distanceMas(planet, sources[0]) > 2 * Number(findings.masPerLambdaD);
  const injections = { rings: [3.5, 5, 6.5, 8], runs: 20, timesLimit: 1 };
  return [
    ["β Pic", "Measured"],
    ...sources.map((source) => [`β Pic b with ${source.detector}`, describe(source)]),
    [
      "The share that KLIP keeps at 3, 5 and 8 λ/D",
      limits
        .filter(({ separation }) => [3, 5, 8].includes(separation))
        .map(({ klipShare }) => klipShare?.toFixed(2))
        .join(", "),
    ],
    foundRow(
      "Found at KLIP's 90% limit",
      trials(klip, { ...findings, limits }, injections, isClear),
    ),
  ];
};
