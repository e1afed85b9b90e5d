import {
  framesOf,
  type InstrumentSummary,
  MOST_COMPANIONS,
  type Position,
  type Sweep,
  type Warning,
} from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import {
  atRolls,
  describePosition,
  distanceBetween,
  isInDarkHole,
  nearestPsf,
  positionIndex,
  psfFault,
  SMALLEST_ROLL,
  samePosition,
  separationFault,
  turnDeg,
} from "../instrument/positions.ts";
import { type PlannedSweep, rollAngles } from "../sources/visit.ts";

type Curve = Exclude<Sweep["companions"], string | unknown[]>;

/** A companion as it is written, with the field that an error about it points to. */
interface Wanted {
  path: string;
  separation: number;
  inMas: boolean;
  angleDeg: number;
}

interface Setting {
  sweep: PlannedSweep;
  summary: InstrumentSummary;
  /** Null without a telescope. */
  masPerLambdaD: number | null;
}

/** Moves, in λ/D and degrees, that change a limit on the Roman design by a few percent. */
const SOUND_MOVE = { radius: 0.5, turn: 45 };
/** The same within 1 λ/D of the dark hole's inner edge, where the mask cuts into the PSF. */
const SOUND_MOVE_AT_EDGE = { radius: 0.1, turn: 15 };
const NYQUIST = 2;
const MOST_PSFS = 4 * MOST_COMPANIONS;

function short(value: number): number {
  return Number(value.toPrecision(3));
}

function listed(list: Extract<Sweep["companions"], unknown[]>, report: Report): Wanted[] {
  return list.flatMap(({ separation, separationMas, angleDeg }, i) => {
    const path = `companions[${i}]`;
    const value = separation ?? separationMas;
    if (value === undefined) {
      report(`${path}.separation`, "is required: in λ/D, or as separationMas.");
    } else if (separation !== undefined && separationMas !== undefined) {
      report(path, "has both separation and separationMas. Remove one of the two.");
    } else return { path, separation: value, inMas: separation === undefined, angleDeg };
    return [];
  });
}

function alongCurve({ separations, separationsMas, anglesDeg }: Curve, report: Report): Wanted[] {
  const range = separations ?? separationsMas;
  if (!range || (separations && separationsMas)) {
    report("companions", "needs one of separations, in λ/D, and separationsMas.");
    return [];
  }
  const path = `companions.${separations ? "separations" : "separationsMas"}`;
  if (!Array.isArray(range) && range.from >= range.to) {
    report(`${path}.to`, `must be above from, ${range.from}.`);
    return [];
  }
  const values = Array.isArray(range)
    ? range
    : Array.from({ length: range.steps }, (_, i) =>
        Number((range.from + ((range.to - range.from) * i) / (range.steps - 1)).toPrecision(12)),
      );
  if (values.length * anglesDeg.length > MOST_COMPANIONS) {
    const product = `${values.length} separations × ${anglesDeg.length} angles`;
    report("companions", `${product} are more than ${MOST_COMPANIONS} positions.`);
    return [];
  }
  return values.flatMap((separation) =>
    anglesDeg.map((angleDeg) => ({ path, separation, inMas: !separations, angleDeg })),
  );
}

/** What a separation that lies beyond the PSFs would be in another unit, where that one fits. */
function unitHint({ separation, inMas }: Wanted, { summary, masPerLambdaD }: Setting): string {
  const fits = (lambdaD: number): boolean => !separationFault(summary.positions, lambdaD);
  if (!inMas) {
    const mayBeMas = masPerLambdaD ? fits(separation / masPerLambdaD) : separation >= 50;
    return mayBeMas ? " If it is in mas, give it as separationMas, with a telescope." : "";
  }
  if (masPerLambdaD && fits((1000 * separation) / masPerLambdaD)) {
    return ` If it is in arcseconds, write ${Number((1000 * separation).toPrecision(12))}.`;
  }
  return fits(separation) ? " If it is in λ/D, give it as separation." : "";
}

/** Undefined where it is refused. */
function place(wanted: Wanted, setting: Setting, report: Report): Position | undefined {
  const { sweep, summary, masPerLambdaD } = setting;
  const { path, inMas, angleDeg } = wanted;
  const scale = inMas ? masPerLambdaD : 1;
  if (scale === null) {
    const cure = "Add telescope: roman-band-1, or your own {diameterM, wavelengthNm}.";
    if (!sweep.telescope) report(path, `is in mas, which needs a telescope. ${cure}`);
    return undefined;
  }
  const position = { separation: wanted.separation / scale, angleDeg };
  const beyond = separationFault(summary.positions, position.separation, inMas ? scale : null);
  const fault = beyond ? beyond + unitHint(wanted, setting) : psfFault(summary, position);
  if (!fault) return position;
  report(path, `${sweep.instrument} ${fault}`);
  return undefined;
}

function placeAll(wanted: Wanted[], setting: Setting, report: Report): Position[] {
  const placed: { path: string; position: Position }[] = [];
  for (const each of wanted) {
    const { path } = each;
    const position = place(each, setting, report);
    if (!position) continue;
    const twin = placed.find((other) => samePosition(other.position, position))?.path;
    if (twin === path) report("companions", `holds ${describePosition(position)} twice.`);
    else if (twin) report(path, `repeats ${twin}.`);
    placed.push({ path, position });
  }
  return placed.map(({ position }) => position);
}

function checkRolls(companions: Position[], { sweep, summary }: Setting, report: Report): void {
  const { timeline, instrument } = sweep;
  const rolls = rollAngles(sweep);
  const path = timeline ? "visit" : "rollDeg";
  if (rolls.length * companions.length > MOST_PSFS) {
    report(
      path,
      `has ${rolls.length} rolls, which for ${companions.length} companions are more than ${MOST_PSFS} PSFs. Ask for fewer of either.`,
    );
    return;
  }
  const subtractsRolls =
    rolls.length > 1 && framesOf(timeline?.steps ?? [], "reference").length === 0;
  const cure = timeline ? "add a reference star" : "leave it out for one roll";
  for (const position of companions) {
    const [shown, which] = [
      atRolls([position], rolls),
      `the companion at ${describePosition(position)}`,
    ];
    const move = Math.max(...shown.map((each) => distanceBetween(shown[0], each)));
    const fault = shown.map((each) => psfFault(summary, each)).find(Boolean);
    if (subtractsRolls && move < SMALLEST_ROLL) {
      report(
        path,
        `moves ${which} by ${short(move)} λ/D, so it would subtract itself. Give the roll in degrees, not radians, or ${cure}.`,
      );
    } else if (fault) report(path, `takes ${which} where ${instrument} ${fault}`);
  }
}

function shiftWarnings(shifted: Position[], { sweep, summary }: Setting): Warning[] {
  const { positions, pixelsPerLambdaD } = summary;
  const sourceOf = (wanted: Position): Position => positions[nearestPsf(positions, wanted)];
  const far = shifted.find((wanted) => {
    const { separation, angleDeg } = sourceOf(wanted);
    const isClear = isInDarkHole(summary, { ...wanted, separation: wanted.separation - 1 });
    const { radius, turn } = isClear ? SOUND_MOVE : SOUND_MOVE_AT_EDGE;
    const move = Math.abs(separation - wanted.separation);
    return move > radius || turnDeg(angleDeg, wanted.angleDeg) > turn;
  });
  const causes = [
    far &&
      `The PSF at ${describePosition(far)} is that of ${describePosition(sourceOf(far))}, moved there. So far, or so near the mask, the limit can be 10% or more off. Add PSFs to ${sweep.instrument}, or use a position that has one.`,
    shifted.length > 0 &&
      pixelsPerLambdaD < NYQUIST &&
      `${sweep.instrument} has ${short(pixelsPerLambdaD)} pixels to λ/D, too few to move a PSF exactly. Use positions at which it has one.`,
  ];
  return causes.flatMap((message) => (message ? { code: "rough-psf", message } : []));
}

export interface Companions {
  companions: Position[];
  /** The indices of those that have a moved PSF, at any roll. */
  shifted: number[];
  warnings: Warning[];
}

export function resolveCompanions(setting: Setting, report: Report): Companions {
  const { sweep, summary } = setting;
  const { companions: asked } = sweep;
  // The angles of a curve share their separation's fault, and companions their roll's.
  const reported = new Set<string>();
  const once: Report = (path, message) => {
    if (!reported.has(path)) report(path, message);
    reported.add(path);
  };
  const wanted = (list: Exclude<typeof asked, "all">): Wanted[] =>
    Array.isArray(list) ? listed(list, report) : alongCurve(list, report);
  const companions = asked === "all" ? summary.positions : placeAll(wanted(asked), setting, once);
  checkRolls(companions, setting, once);
  const moved = companions.map((position) =>
    atRolls([position], rollAngles(sweep)).filter(
      (each) => positionIndex(summary.positions, each) < 0,
    ),
  );
  return {
    companions,
    shifted: moved.flatMap((positions, i) => (positions.length > 0 ? i : [])),
    warnings: shiftWarnings(moved.flat(), setting),
  };
}
