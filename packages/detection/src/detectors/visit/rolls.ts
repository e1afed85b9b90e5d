// Each roll's mean less the base: the sums over frames that every detector starts from.
import { rollsOf, type Visit } from "@fluxfloor/contracts";
import { dot, type Matrix, multiply, row, tabulate } from "@fluxfloor/linalg";

export interface RollSums {
  /** A row for each roll: 1 in its frames, and 0 in the others. */
  members: Matrix;
  /** A row for each roll: the weights of its mean less the base's. They sum to 0. */
  lessBase: Matrix;
  /** Each roll's share of the hours on the target. */
  shares: number[];
}

/** The base is the mean of the reference frames, or of all frames where there are none. */
export function rollSums(visit: Visit): RollSums {
  const rolls = rollsOf(visit);
  const members = tabulate(rolls.length, visit.length, (r, t) =>
    Number(visit[t].star === "target" && visit[t].rollDeg === rolls[r]),
  );
  const hours = Float64Array.from(visit, (frame) => frame.hours);
  const hasReference = visit.some(({ star }) => star === "reference");
  const base = hours.map((own, t) => (hasReference && visit[t].star === "target" ? 0 : own));
  const baseHours = base.reduce((a, b) => a + b);
  const rollHours = rolls.map((_, r) => dot(row(members, r), hours));
  const targetHours = rollHours.reduce((a, b) => a + b);
  return {
    members,
    lessBase: tabulate(
      rolls.length,
      visit.length,
      (r, t) => (row(members, r)[t] * hours[t]) / rollHours[r] - base[t] / baseHours,
    ),
    shares: rollHours.map((own) => own / targetHours),
  };
}

/** What each sum over frames holds of the companions, from their PSFs at each roll. */
export function psfsInSums(sums: Matrix, members: Matrix, rollPsfs: Matrix[]): Matrix[] {
  const amounts = multiply(sums, members, { transposeB: true });
  const { rows, cols } = rollPsfs[0];
  return Array.from({ length: sums.rows }, (_, i) => {
    const own = row(amounts, i);
    return tabulate(rows, cols, (c, p) =>
      rollPsfs.reduce((sum, psfs, r) => sum + own[r] * psfs.data[c * psfs.stride + p], 0),
    );
  });
}
